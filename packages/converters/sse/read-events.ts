import { createParser } from 'eventsource-parser';
import { LimitError, ReadError, type InputMessage, type Limits } from '#core/public';
import { isLargerThan } from '../shared/record-size';

/**
 * An event's text may be this many times the `record` limit on its data, since each line of the
 * data also has a `data: ` and a line break.
 */
const MAX_EVENT_TO_DATA_RATIO = 8;

/** Yields each event's data as a body of its own, in `mediaType`. */
export async function* readEvents(
  input: InputMessage,
  mediaType: string,
): AsyncGenerator<InputMessage> {
  const { limits } = input;
  const parsedData: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => parsedData.push(data) });
  // The length of the text since the last blank line, all of which the parser may be holding.
  let openEventLength = 0;
  let lastChar = '';

  for await (const chunk of input.textChunks()) {
    parser.feed(chunk);
    for (const data of parsedData.splice(0)) {
      if (isLargerThan(data, limits.record)) throw new LimitError('record', limits.record);
      yield toInputMessage(data, mediaType, limits);
    }

    // A blank line may begin with the previous chunk's last character.
    const text = lastChar + chunk;
    const blankLineAt = lastIndexOfBlankLine(text);
    if (blankLineAt < 0) openEventLength += chunk.length;
    else openEventLength = text.length - blankLineAt;
    lastChar = text.slice(-1);

    if (openEventLength > limits.record * MAX_EVENT_TO_DATA_RATIO) {
      throw new LimitError('record', limits.record);
    }
  }

  // The parser holds back a final CR, in case an LF follows.
  if (lastChar === '\r') parser.feed('\n');
  for (const data of parsedData.splice(0)) yield toInputMessage(data, mediaType, limits);

  // If one more blank line completes an event, the stream was cut off inside it.
  parser.feed('\n\n');
  if (parsedData.length > 0) {
    throw new ReadError('The stream ends inside an event. End each event with a blank line.');
  }
}

/** Lines end in LF, CR or CRLF. Two CRLFs in a row contain `\n\r`. */
function lastIndexOfBlankLine(text: string): number {
  return Math.max(text.lastIndexOf('\n\n'), text.lastIndexOf('\n\r'), text.lastIndexOf('\r\r'));
}

function toInputMessage(data: string, mediaType: string, limits: Limits): InputMessage {
  return {
    mediaType,
    parameters: {},
    limits,
    text: () => Promise.resolve(data),
    bytes: () => Promise.resolve(Buffer.from(data)),
    chunks: () => asSingleChunk(Buffer.from(data)),
    textChunks: () => asSingleChunk(data),
  };
}

// eslint-disable-next-line @typescript-eslint/require-await -- the point is to make it asynchronous
async function* asSingleChunk<T>(chunk: T): AsyncGenerator<T> {
  yield chunk;
}
