/* global StompJs */
import { money, show } from './board.js';

const $ = (id) => document.getElementById(id);
const tell = (problem) => ($('problem').textContent = problem?.detail ?? '');
/** The headers of a password. A provider's session has none, but a cookie. */
let credentials = {};
let stomp;

function setLink(text, isLive) {
  $('link').textContent = text;
  $('link').className = isLive ? 'live' : '';
}

async function call(path, { headers, ...init } = {}) {
  // Without a browser's own credentials, a 401 opens no dialog.
  const mode = credentials.authorization ? 'omit' : 'same-origin';
  const response = await fetch(path, {
    ...init,
    credentials: mode,
    headers: { ...credentials, ...headers },
  });
  const body = response.status === 204 ? undefined : await response.json();
  if (!response.ok) throw body;
  return body;
}

/** Nothing is kept for a client that was away, so it asks anew. */
const refresh = () => call('quotes').then((quotes) => quotes.forEach(show), tell);

// Anyone may watch, by server-sent events.
const events = new EventSource('quotes/live');
events.onopen = () => refresh().then(() => setLink('Live, by server-sent events', true));
events.onmessage = ({ data }) => show(JSON.parse(data));
events.onerror = () => setLink('Reconnecting…', false);

function enter({ name, roles }) {
  $('name').textContent = name;
  $('sign-in').hidden = true;
  $('account').hidden = false;
  $('order').hidden = !roles.includes('trader');
  $('pricing').hidden = !roles.includes('admin');
  stomp = new StompJs.Client({
    brokerURL: new URL('ws', location.href).href.replace(/^http/, 'ws'),
    connectHeaders: credentials,
    reconnectDelay: 2000,
    onConnect() {
      events.close();
      stomp.subscribe('/user/queue/errors', ({ body }) => tell(JSON.parse(body)));
      stomp.subscribe('/user/queue/fills', ({ body }) => addFill(JSON.parse(body)));
      stomp.watchForReceipt('quotes', () => refresh().then(() => setLink('Live, by STOMP', true)));
      stomp.subscribe('/topic/quotes', ({ body }) => show(JSON.parse(body)), { receipt: 'quotes' });
    },
    onStompError: ({ body }) => tell(JSON.parse(body)),
    onWebSocketClose: () => setLink('Reconnecting…', false),
  });
  stomp.activate();
}

function addFill({ symbol, quantity, price }) {
  const item = document.createElement('li');
  item.textContent = `Bought ${quantity} ${symbol} at ${money(price)}`;
  $('fills').prepend(item);
}

function onSubmit(id, act) {
  $(id).addEventListener('submit', (event) => {
    event.preventDefault();
    tell();
    act(Object.fromEntries(new FormData(event.target))).catch((error) =>
      tell({ detail: error.detail ?? error.message }),
    );
  });
}

onSubmit('sign-in', async ({ login, passcode }) => {
  const bytes = new TextEncoder().encode(`${login}:${passcode}`);
  credentials = { authorization: `Basic ${btoa(String.fromCharCode(...bytes))}` };
  try {
    enter(await call('me'));
  } catch (problem) {
    credentials = {};
    throw problem;
  }
});

onSubmit('account', async () => {
  if (!credentials.authorization) await fetch('logout', { method: 'POST', redirect: 'manual' });
  location.reload();
});

onSubmit('order', async ({ symbol, quantity }) => {
  stomp.publish({
    destination: '/app/orders',
    body: JSON.stringify({ symbol, quantity: Number(quantity) }),
  });
});

onSubmit('pricing', ({ symbol, price }) => {
  const headers = { 'content-type': 'application/json' };
  return call(`quotes/${encodeURIComponent(symbol)}`, {
    method: 'PUT',
    headers,
    body: JSON.stringify({ price: Number(price) }),
  });
});

const { hasProvider, user } = await call('page/visit');
$('provider').hidden = !hasProvider;
if (user) enter(user);
