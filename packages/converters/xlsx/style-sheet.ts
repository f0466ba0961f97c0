import { encodeText } from './cell-text';
import { GENERAL_FORMAT } from './column-cells';
import { MAIN_NAMESPACE, XML_DECLARATION } from './package-parts';

export interface Style {
  /** A format code, such as `0.00`. */
  readonly format?: string | undefined;
  readonly isHeading?: boolean;
  /** Shaded red, as a cell that is at fault. */
  readonly isMarked?: boolean;
  /** Marked as text, as by an apostrophe typed before it. */
  readonly isQuoted?: boolean;
  readonly wraps?: boolean;
  readonly align?: 'left' | 'right' | 'center' | undefined;
  /** The distance from the edge that `align` names, in steps of about one character. */
  readonly indent?: number;
}

/** The ids below this one are those of the built-in formats. */
const FIRST_CUSTOM_FORMAT_ID = 164;
const BUILT_IN_FORMAT_IDS = new Map([
  [GENERAL_FORMAT, 0],
  ['0', 1],
  ['@', 49],
]);

const FONT = '<sz val="11"/><name val="Calibri"/><family val="2"/>';
const FONTS = [`<font>${FONT}</font>`, `<font><b/>${FONT}</font>`];
/** Excel takes the first two fills for these, whatever the file says. */
const FILLS = [
  '<fill><patternFill patternType="none"/></fill>',
  '<fill><patternFill patternType="gray125"/></fill>',
  '<fill><patternFill patternType="solid"><fgColor rgb="FFF2F2F2"/></patternFill></fill>',
];
const MARKED_FILL =
  '<fill><patternFill patternType="solid"><fgColor rgb="FFFFC7CE"/></patternFill></fill>';
const BORDERS = [
  '<border><left/><right/><top/><bottom/><diagonal/></border>',
  '<border><left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/></border>',
];

const BODY_LOOK = 'fontId="0" fillId="0" borderId="0"';
const MARKED_LOOK = `fontId="0" fillId="${FILLS.length}" borderId="0" applyFill="1"`;
const HEADING_LOOK =
  'fontId="1" fillId="2" borderId="1" applyFont="1" applyFill="1" applyBorder="1"';

/** Collects the styles of a workbook's cells while its sheets are written. */
export class StyleSheet {
  private readonly customFormatIds = new Map<string, number>();
  private readonly indexesByXml = new Map<string, number>();
  private hasMarks = false;

  constructor() {
    // The first style is that of every cell that names none.
    this.attributeOf({});
  }

  /** The attribute that gives a cell the style, such as ` s="1"`. The default style needs none. */
  attributeOf(style: Style): string {
    const index = this.indexOf(style);
    return index === 0 ? '' : ` s="${index}"`;
  }

  indexOf(style: Style): number {
    const xml = this.styleXml(style);
    const index = this.indexesByXml.get(xml) ?? this.indexesByXml.size;
    this.indexesByXml.set(xml, index);
    if (style.isMarked) this.hasMarks = true;
    return index;
  }

  toXml(): string {
    const formats = Array.from(
      this.customFormatIds,
      ([code, id]) => `<numFmt numFmtId="${id}" formatCode="${encodeText(code)}"/>`,
    );
    return [
      `${XML_DECLARATION}<styleSheet xmlns="${MAIN_NAMESPACE}">`,
      listXml('numFmts', formats),
      listXml('fonts', FONTS),
      listXml('fills', this.hasMarks ? [...FILLS, MARKED_FILL] : FILLS),
      listXml('borders', BORDERS),
      listXml('cellStyleXfs', [`<xf numFmtId="0" ${BODY_LOOK}>${alignmentXml({})}</xf>`]),
      listXml('cellXfs', [...this.indexesByXml.keys()]),
      listXml('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
      '</styleSheet>',
    ].join('');
  }

  private styleXml(style: Style): string {
    const formatId = this.idOfFormat(style.format ?? GENERAL_FORMAT);
    const bodyLook = style.isMarked ? MARKED_LOOK : BODY_LOOK;
    const look = style.isHeading ? HEADING_LOOK : bodyLook;
    const quotePrefix = style.isQuoted ? ' quotePrefix="1"' : '';
    return (
      `<xf numFmtId="${formatId}" ${look} xfId="0"${quotePrefix} ` +
      `applyNumberFormat="1" applyAlignment="1">${alignmentXml(style)}</xf>`
    );
  }

  private idOfFormat(code: string): number {
    const knownId = BUILT_IN_FORMAT_IDS.get(code) ?? this.customFormatIds.get(code);
    if (knownId !== undefined) return knownId;

    const id = FIRST_CUSTOM_FORMAT_ID + this.customFormatIds.size;
    this.customFormatIds.set(code, id);
    return id;
  }
}

function alignmentXml({ align, indent, wraps }: Style): string {
  const horizontal = align ? ` horizontal="${align}"` : '';
  const wrapText = wraps ? ' wrapText="1"' : '';
  const indentation = indent ? ` indent="${indent}"` : '';
  // Beside text that wraps, a row's other cells stand on its first line.
  return `<alignment${horizontal} vertical="top"${wrapText}${indentation}/>`;
}

export function listXml(name: string, elements: readonly string[]): string {
  if (elements.length === 0) return '';
  return `<${name} count="${elements.length}">${elements.join('')}</${name}>`;
}
