// Serves the shop in the host that is named, from the built package.
import { once } from 'node:events';

const [file, platform] = process.argv.slice(2);
const server = await (await import(`./${file}.mjs`)).listen(platform);
if (!server.listening) await once(server, 'listening');
console.log(`Port ${server.address().port}.`);
