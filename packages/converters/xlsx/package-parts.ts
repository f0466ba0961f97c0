// The files that a written workbook's zip needs beside its one sheet.
import { encodeText } from './cell-text';

const OPEN_XML = 'http://schemas.openxmlformats.org';
const OFFICE_RELATIONSHIPS = `${OPEN_XML}/officeDocument/2006/relationships`;
const PACKAGE_RELATIONSHIPS = `${OPEN_XML}/package/2006/relationships`;
const SPREADSHEET_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const RELATIONSHIPS_TYPE = 'application/vnd.openxmlformats-package.relationships+xml';

export const MAIN_NAMESPACE = `${OPEN_XML}/spreadsheetml/2006/main`;
export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SHEET_PATH = 'xl/worksheets/sheet1.xml';

/** Each cell style's attributes in the style sheet. `quotePrefix` marks a cell as text. */
const STYLE_DEFINITIONS = {
  plain: 'numFmtId="0" fontId="0"',
  heading: 'numFmtId="0" fontId="1" applyFont="1" quotePrefix="1"',
  quoted: 'numFmtId="0" fontId="0" quotePrefix="1"',
  date: 'numFmtId="164" fontId="0" applyNumberFormat="1"',
  dateTime: 'numFmtId="165" fontId="0" applyNumberFormat="1"',
  integer: 'numFmtId="1" fontId="0" applyNumberFormat="1"',
};

/** The attribute that gives a cell each style, such as ` s="1"`. The default style needs none. */
export const STYLE_ATTRIBUTES = Object.fromEntries(
  Object.keys(STYLE_DEFINITIONS).map((name, index) => [name, index === 0 ? '' : ` s="${index}"`]),
) as Record<keyof typeof STYLE_DEFINITIONS, string>;

export function packageParts(sheetName: string): { path: string; xml: string }[] {
  const parts = {
    '[Content_Types].xml': contentTypesXml(),
    '_rels/.rels': relationshipsXml({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': workbookXml(sheetName),
    'xl/_rels/workbook.xml.rels': relationshipsXml({
      worksheet: 'worksheets/sheet1.xml',
      styles: 'styles.xml',
    }),
    'xl/styles.xml': styleSheetXml(),
  };
  return Object.entries(parts).map(([path, xml]) => ({ path, xml: XML_DECLARATION + xml }));
}

function contentTypesXml(): string {
  return (
    `<Types xmlns="${OPEN_XML}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${RELATIONSHIPS_TYPE}"/>` +
    '<Default Extension="xml" ContentType="application/xml"/>' +
    `<Override PartName="/xl/workbook.xml" ContentType="${SPREADSHEET_TYPE}.sheet.main+xml"/>` +
    `<Override PartName="/xl/styles.xml" ContentType="${SPREADSHEET_TYPE}.styles+xml"/>` +
    `<Override PartName="/${SHEET_PATH}" ContentType="${SPREADSHEET_TYPE}.worksheet+xml"/>` +
    '</Types>'
  );
}

function workbookXml(sheetName: string): string {
  return (
    `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${OFFICE_RELATIONSHIPS}">` +
    '<bookViews><workbookView/></bookViews>' +
    `<sheets><sheet name="${encodeText(sheetName)}" sheetId="1" r:id="rId1"/></sheets>` +
    '</workbook>'
  );
}

function relationshipsXml(targetsByType: Record<string, string>): string {
  const elements = Object.entries(targetsByType).map(([name, target], index) => {
    const type = `${OFFICE_RELATIONSHIPS}/${name}`;
    return `<Relationship Id="rId${index + 1}" Type="${type}" Target="${target}"/>`;
  });
  return `<Relationships xmlns="${PACKAGE_RELATIONSHIPS}">${elements.join('')}</Relationships>`;
}

function styleSheetXml(): string {
  const font = '<sz val="11"/><name val="Calibri"/><family val="2"/>';
  const cellStyles = Object.values(STYLE_DEFINITIONS).map(
    (attributes) => `<xf ${attributes} fillId="0" borderId="0" xfId="0"/>`,
  );
  return (
    `<styleSheet xmlns="${MAIN_NAMESPACE}">` +
    '<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>' +
    '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>' +
    `<fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>` +
    '<fills count="2"><fill><patternFill patternType="none"/></fill>' +
    '<fill><patternFill patternType="gray125"/></fill></fills>' +
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>' +
    `<cellXfs count="${cellStyles.length}">${cellStyles.join('')}</cellXfs>` +
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>' +
    '</styleSheet>'
  );
}
