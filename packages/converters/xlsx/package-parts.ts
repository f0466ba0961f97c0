// The parts of a written workbook beside its one sheet.
import { encodeText } from './cell-text';

const OPEN_XML = 'http://schemas.openxmlformats.org';
const RELATED = `${OPEN_XML}/officeDocument/2006/relationships`;
const SPREADSHEET = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
export const MAIN_NAMESPACE = `${OPEN_XML}/spreadsheetml/2006/main`;
export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SHEET_PATH = 'xl/worksheets/sheet1.xml';

const STYLES = {
  plain: 'numFmtId="0" fontId="0"',
  heading: 'numFmtId="0" fontId="1" applyFont="1" quotePrefix="1"',
  quoted: 'numFmtId="0" fontId="0" quotePrefix="1"',
  day: 'numFmtId="164" fontId="0" applyNumberFormat="1"',
  moment: 'numFmtId="165" fontId="0" applyNumberFormat="1"',
  digits: 'numFmtId="1" fontId="0" applyNumberFormat="1"',
};

/** The attribute that gives a cell each style. */
export const STYLE = Object.fromEntries(
  Object.keys(STYLES).map((name, index) => [name, index === 0 ? '' : ` s="${index}"`]),
) as Record<keyof typeof STYLES, string>;

/** By their paths. */
export function packageParts(sheet: string): [string, string][] {
  const parts = {
    '[Content_Types].xml':
      `<Types xmlns="${OPEN_XML}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      '<Default Extension="xml" ContentType="application/xml"/>' +
      `<Override PartName="/xl/workbook.xml" ContentType="${SPREADSHEET}.sheet.main+xml"/>` +
      `<Override PartName="/xl/styles.xml" ContentType="${SPREADSHEET}.styles+xml"/>` +
      `<Override PartName="/${SHEET_PATH}" ContentType="${SPREADSHEET}.worksheet+xml"/></Types>`,
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml':
      `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATED}"><bookViews><workbookView/></bookViews>` +
      `<sheets><sheet name="${encodeText(sheet)}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships({
      worksheet: 'worksheets/sheet1.xml',
      styles: 'styles.xml',
    }),
    'xl/styles.xml': styleSheet(),
  };
  return Object.entries(parts).map(([path, xml]) => [path, DECLARATION + xml]);
}

function relationships(targets: Record<string, string>): string {
  const each = Object.entries(targets).map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATED}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function styleSheet(): string {
  const font = '<sz val="11"/><name val="Calibri"/><family val="2"/>';
  const cellStyles = Object.values(STYLES).map(
    (attributes) => `<xf ${attributes} fillId="0" borderId="0" xfId="0"/>`,
  );
  return (
    `<styleSheet xmlns="${MAIN_NAMESPACE}"><numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>` +
    '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>' +
    `<fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>` +
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>' +
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>' +
    `<cellXfs count="${cellStyles.length}">${cellStyles.join('')}</cellXfs>` +
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
  );
}
