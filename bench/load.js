import { connect } from 'node:net';
import { timePass, withSides } from './turns.js';

const CONNECTIONS = 16;
const REQUESTS_A_TURN = 500;

/**
 * Starts a server program on loopback for each side, and sends both as many requests as each of `counts` says, over
 * kept-alive connections. Resolves to the times of these `passes`, and to the `reports` that the servers give at the end.
 */
export function timeServers(file, settings, { counts, pathOf }) {
  return withSides(file, settings, async (sides) => {
    const load = async (requests) => {
      for (let sent = 0; sent < requests; sent += REQUESTS_A_TURN) {
        for (const side of Object.values(sides))
          await side.turn(() => send(side.greeting, REQUESTS_A_TURN, (id) => pathOf(sent + id)));
      }
    };
    const result = { passes: [], reports: {} };
    for (const count of counts) result.passes.push(await timePass(sides, () => load(count)));
    for (const [name, side] of Object.entries(sides)) {
      side.child.send('report');
      result.reports[name] = await side.turn(() => side.nextMessage());
    }
    return result;
  });
}

/** The client is a bare socket, so that it is the server that limits the rate. Each answer ends with `}`. */
async function send(port, count, pathOf) {
  let sent = 0;
  const client = () =>
    new Promise((resolve, reject) => {
      const socket = connect(port, '127.0.0.1').setNoDelay().on('error', reject);
      socket.setTimeout(60_000, () => socket.destroy(new Error('the server stopped answering')));
      const next = () => {
        if (sent < count) socket.write(`GET ${pathOf(sent++)} HTTP/1.1\r\nHost: localhost\r\nAccept: */*\r\n\r\n`);
        else socket.end(resolve);
      };
      socket.on('data', (data) => data.at(-1) === 0x7d && next());
      next();
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
}
