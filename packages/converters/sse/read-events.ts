import { createParser } from 'eventsource-parser';
import { LimitError, ReadError, type InputMessage } from '#core/public';
import { isLargerThan } from '../shared/record-size';

/** Each event's data, as a body of its own in `mediaType`. */
export async function* readEvents(
  input: InputMessage,
  mediaType: string,
): AsyncGenerator<InputMessage> {
  const { limits } = input;
  const found: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => found.push(data) });
  /** The length of the text since the last blank line, all of which the parser may be holding. */
  let unfinished = 0;
  let tail = '';
  for await (const chunk of input.textChunks()) {
    parser.feed(chunk);
    for (const data of found.splice(0)) {
      if (isLargerThan(data, limits.record)) throw new LimitError('record', limits.record);
      yield { mediaType, parameters: {}, limits, ...contentOf(data) };
    }
    const text = tail + chunk;
    const blank = Math.max(...['\n\n', '\n\r', '\r\r'].map((mark) => text.lastIndexOf(mark)));
    unfinished = blank < 0 ? unfinished + chunk.length : text.length - blank;
    tail = text.slice(-1);
    // Each line of the data has its `data: ` too.
    if (unfinished > limits.record * 8) throw new LimitError('record', limits.record);
  }
  // A last CR may have been waiting for its LF.
  if (tail === '\r') parser.feed('\n');
  for (const data of found.splice(0))
    yield { mediaType, parameters: {}, limits, ...contentOf(data) };
  parser.feed('\n\n');
  if (found.length > 0)
    throw new ReadError('The stream ends inside an event. End each event with a blank line.');
}

function contentOf(text: string): Pick<InputMessage, 'text' | 'bytes' | 'chunks' | 'textChunks'> {
  return {
    text: () => Promise.resolve(text),
    bytes: () => Promise.resolve(Buffer.from(text)),
    chunks: () => once(Buffer.from(text)),
    textChunks: () => once(text),
  };
}

// eslint-disable-next-line @typescript-eslint/require-await -- the point is to make it asynchronous
async function* once<T>(value: T): AsyncGenerator<T> {
  yield value;
}
