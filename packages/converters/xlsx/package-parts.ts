// The files that a written workbook's zip needs beside its sheets and its styles.
import { encodeText } from './cell-text';

const OPEN_XML = 'http://schemas.openxmlformats.org';
const OFFICE_RELATIONSHIPS = `${OPEN_XML}/officeDocument/2006/relationships`;
const PACKAGE_RELATIONSHIPS = `${OPEN_XML}/package/2006/relationships`;
const SPREADSHEET_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const RELATIONSHIPS_TYPE = 'application/vnd.openxmlformats-package.relationships+xml';

export const MAIN_NAMESPACE = `${OPEN_XML}/spreadsheetml/2006/main`;
export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const WORKBOOK_PATH = 'xl/workbook.xml';
export const STYLES_PATH = 'xl/styles.xml';

/** What the workbook's own part says of a sheet. */
export interface SheetSummary {
  readonly name: string;
  readonly isHidden?: boolean | undefined;
  /** The table's cells, from column A. Undefined with no header, and so no filter. */
  readonly range:
    { readonly top: number; readonly bottom: number; readonly right: string } | undefined;
}

interface Part {
  readonly type: string;
  readonly path: string;
}

export function sheetPathAt(index: number): string {
  return `xl/worksheets/sheet${index + 1}.xml`;
}

/** The parts that say what the other parts are. */
export function packageParts(sheetCount: number): { path: string; xml: string }[] {
  const sheetPaths = Array.from({ length: sheetCount }, (_, index) => sheetPathAt(index));
  const workbookParts: Part[] = [
    ...sheetPaths.map((path) => ({ type: 'worksheet', path })),
    { type: 'styles', path: STYLES_PATH },
  ];
  const parts = {
    '[Content_Types].xml': contentTypesXml([
      { type: 'sheet.main', path: WORKBOOK_PATH },
      ...workbookParts,
    ]),
    '_rels/.rels': relationshipsXml([{ type: 'officeDocument', path: WORKBOOK_PATH }], ''),
    'xl/_rels/workbook.xml.rels': relationshipsXml(workbookParts, 'xl/'),
  };
  return Object.entries(parts).map(([path, xml]) => ({ path, xml: XML_DECLARATION + xml }));
}

export function workbookXml(sheets: readonly SheetSummary[]): string {
  const elements = sheets.map(({ name, isHidden }, index) => {
    const id = index + 1;
    const state = isHidden ? ' state="hidden"' : '';
    return `<sheet name="${encodeText(name)}" sheetId="${id}"${state} r:id="rId${id}"/>`;
  });
  const names = sheets.map(definedNamesXml).join('');
  return (
    `${XML_DECLARATION}<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${OFFICE_RELATIONSHIPS}">` +
    '<bookViews><workbookView/></bookViews>' +
    `<sheets>${elements.join('')}</sheets>` +
    (names && `<definedNames>${names}</definedNames>`) +
    '</workbook>'
  );
}

/** Names the filter's range, which LibreOffice needs, and the row that heads each printed page. */
function definedNamesXml({ name, range }: SheetSummary, index: number): string {
  if (!range) return '';

  const { top, bottom, right } = range;
  const sheet = encodeText(`'${name.replaceAll("'", "''")}'`);
  const table = `$A$${top}:$${right}$${bottom}`;
  const scope = `localSheetId="${index}"`;
  return (
    `<definedName name="_xlnm._FilterDatabase" ${scope} hidden="1">${sheet}!${table}</definedName>` +
    `<definedName name="_xlnm.Print_Titles" ${scope}>${sheet}!$${top}:$${top}</definedName>`
  );
}

function contentTypesXml(parts: readonly Part[]): string {
  const overrides = parts.map(
    ({ type, path }) =>
      `<Override PartName="/${path}" ContentType="${SPREADSHEET_TYPE}.${type}+xml"/>`,
  );
  return (
    `<Types xmlns="${OPEN_XML}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${RELATIONSHIPS_TYPE}"/>` +
    '<Default Extension="xml" ContentType="application/xml"/>' +
    `${overrides.join('')}</Types>`
  );
}

/** @param folder That of the part which has the relationships. Their targets are relative to it. */
function relationshipsXml(parts: readonly Part[], folder: string): string {
  const elements = parts.map(({ type, path }, index) => {
    const typeUri = `${OFFICE_RELATIONSHIPS}/${type}`;
    const target = path.slice(folder.length);
    return `<Relationship Id="rId${index + 1}" Type="${typeUri}" Target="${target}"/>`;
  });
  return `<Relationships xmlns="${PACKAGE_RELATIONSHIPS}">${elements.join('')}</Relationships>`;
}
