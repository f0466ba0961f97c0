// Server CPU for sending a message to 1,000 subscribers, beside bare ws sending the same bytes.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { median, report } from './report.mjs';
import { startServer } from './start-server.mjs';

const [SUBSCRIBERS, MESSAGES, ROUNDS, WARM_UP] = [1000, 30, 11, 3];
const START =
  'CONNECT\naccept-version:1.2\n\n\0SUBSCRIBE\nid:sub-0\ndestination:/topic/quotes\nreceipt:1\n\n\0';

async function withSubscribers(name) {
  const server = await startServer(name);
  const got = { messages: 0, bytes: 0 };
  for (let count = 0; count < SUBSCRIBERS; count++) {
    const socket = new WebSocket(`ws://127.0.0.1:${server.port}/ws`).on('error', () => {});
    socket.on('open', () => socket.send(START));
    await new Promise((resolve) =>
      socket.on('message', function ready(data) {
        if (!String(data).startsWith('RECEIPT')) return;
        socket.off('message', ready);
        resolve();
      }),
    );
    socket.on('message', (data) => (got.messages++, (got.bytes += data.length)));
  }
  return { server, got };
}

/** Microseconds for each message and subscriber. */
async function turn({ server, got }) {
  const [before, wanted] = [await server.ask('cpu'), got.messages + SUBSCRIBERS * MESSAGES];
  await fetch(`${server.url}/${MESSAGES}`, { method: 'POST' });
  while (got.messages < wanted) await sleep(10);
  return ((await server.ask('cpu')) - before) / (SUBSCRIBERS * MESSAGES);
}

const [ours, bare] = [await withSubscribers('stomp'), await withSubscribers('bare-ws')];
const rounds = [];
for (let round = -WARM_UP; round < ROUNDS; round++) {
  const costs = [await turn(ours), await turn(bare)];
  if (round >= 0) rounds.push(costs);
}
assert.equal(ours.got.bytes, bare.got.bytes);
await Promise.all([ours.server.stop(), bare.server.stop()]);
const ratios = rounds.map(([own, floor]) => own / floor).sort((a, b) => a - b);
report(
  `Server CPU for a message to each of ${SUBSCRIBERS} subscribers: the median of ${ROUNDS} rounds`,
  [
    ['conneg, µs', 'Bare ws, µs', 'Ratio', 'Range'],
    [
      ...[0, 1].map((side) => median(rounds.map((costs) => costs[side])).toFixed(1)),
      `${median(ratios).toFixed(2)}×`,
      `${ratios[0].toFixed(2)}–${ratios.at(-1).toFixed(2)}`,
    ],
  ],
);
