const apiUrl = fetch('/api-url').then((response) => response.json());
const status = document.querySelector('#status');

async function call(path, init) {
  const url = (await apiUrl) + path;
  const response = await fetch(url, { credentials: 'include', ...init }).catch(() => {
    throw new Error(
      `Can't reach ${url}: the API is down, or doesn't allow the origin ${location.origin}.`,
    );
  });
  if (response.ok) return response;
  const { detail, errors = [] } = await response.json();
  const faults = errors.map(({ line, message }) =>
    line > 1 ? `Line ${line}: ${message}` : message,
  );
  throw new Error(faults.join('\n') || detail);
}

/** Runs an action, then shows the list as it now is, and what the action says or throws. */
async function act(action) {
  try {
    const message = await action();
    const users = await (await call('/users')).json();
    document.querySelector('#users').replaceChildren(...users.map(toRow));
    Object.assign(status, { className: '', textContent: message });
  } catch (error) {
    Object.assign(status, { className: 'error', textContent: error.message });
  }
}

function toRow({ id, username }) {
  const button = Object.assign(document.createElement('button'), {
    textContent: 'Delete',
    ariaLabel: `Delete ${username}`,
  });
  button.onclick = () =>
    act(() => call(`/users/${id}`, { method: 'DELETE' }).then(() => `Deleted ${username}.`));
  const row = document.createElement('tr');
  for (const content of [id, username, button]) row.insertCell().append(content);
  return row;
}

document.querySelector('#add').onsubmit = (event) => {
  event.preventDefault();
  const form = event.target;
  act(async () => {
    const body = JSON.stringify({ username: form.username.value });
    const response = await call('/users', {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body,
    });
    form.reset();
    return `Added ${response.headers.get('Location')}.`;
  });
};

document.querySelector('#upload').onchange = ({ target }) =>
  act(async () => {
    const body = new FormData();
    body.append('file', target.files[0]);
    target.value = '';
    const added = await (await call('/users/import', { method: 'POST', body })).json();
    return `Added ${added.length} from the file.`;
  });

const downloadAs = ({ target }) =>
  act(async () => {
    const response = await call('/users/export', { headers: { Accept: target.value } });
    const download = /filename="(.*?)"/.exec(response.headers.get('Content-Disposition'))[1];
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement('a'), { href, download }).click();
    URL.revokeObjectURL(href);
    return `Downloaded ${download}.`;
  });

for (const button of document.querySelectorAll('.files button')) button.onclick = downloadAs;

act(() => '');
