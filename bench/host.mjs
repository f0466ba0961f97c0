// Runs one of servers/ in a process of its own, and tells the parent what that process has used.
import { once } from 'node:events';
import { promisify } from 'node:util';

const { listen, close, logged } = await import(`./servers/${process.argv[2]}.mjs`);
const server = await listen(Number(process.argv[3]));
if (!server.listening) await once(server, 'listening');

const answers = {
  cpu: () => Object.values(process.cpuUsage()).reduce((sum, microseconds) => sum + microseconds),
  peakBytes: () => process.resourceUsage().maxRSS * 1024,
  sockets: () => promisify(server.getConnections).call(server),
  logged: () => logged,
  close: () => close().then(() => 'closed'),
  heapBytes() {
    // Buffers are freed on another thread, which the second collection waits for.
    globalThis.gc();
    globalThis.gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  },
};
process.on('message', async (question) => process.send(await answers[question]()));
process.on('disconnect', () => process.exit());
process.send(server.address().port);
