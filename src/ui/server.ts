import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { activityIn } from '../api/stored/browse.js';
import { type Page, renderPage } from '../report/page/document.js';
import { html, paragraph } from '../report/page/html.js';
import { InputError, messageOf } from '../support/errors.js';
import { readFormBody } from '../support/http-body.js';
import { HttpError, type Listening, listen } from '../support/http-server.js';
import type { Warn } from '../support/messages.js';
import { ASSETS, activityBars, frameFor } from './frame.js';
import { View } from './pages/view.js';
import { type Folders, routesFor } from './routes.js';

const MAX_FORM_BYTES = 100_000;

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

function send(response: ServerResponse, status: number, type: string, body: string, more?: OutgoingHttpHeaders): void {
  response.writeHead(status, { ...HEADERS, 'content-type': `text/${type}; charset=utf-8`, ...more });
  response.end(body);
}

/** Another site's page may link here, but may not fetch or post. */
function checkOrigin({ method, headers }: IncomingMessage): void {
  const { origin, host, 'sec-fetch-site': site = 'none', 'sec-fetch-mode': mode } = headers;
  const isOwn = origin === undefined ? method !== 'POST' : origin === `http://${host}`;
  if (isOwn && (['none', 'same-origin'].includes(site) || mode === 'navigate')) return;
  throw new HttpError(403, "Only the run browser's own pages may ask this.");
}

const errorPage = (message: string): Page => ({
  kind: 'Run browser',
  title: 'This cannot be shown',
  facts: [],
  sections: [{ id: 'error', title: '', body: paragraph(message) }],
});

/** Serves a results folder on loopback. */
export function startUi(options: Folders & { readonly port: number }, warn: Warn): Promise<Listening> {
  const routes = routesFor(options);
  activityIn(options.results);

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    checkOrigin(request);
    const [, path, query] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '') ?? [];
    const view = new View(path, new URLSearchParams(query));
    // Taken first, so that a run that ends while the page is made still counts as a change.
    const activity = activityIn(options.results, path === '/' ? [] : view.query.getAll('run'));
    const show = (status: number, page: Page, more?: OutgoingHttpHeaders): void =>
      send(response, status, 'html', renderPage(page, frameFor(view, page, activity)), more);
    const asset = ASSETS.get(path);
    const allowed = [
      ...(asset || path === '/activity' || routes.GET.has(path) ? ['GET', 'HEAD'] : []),
      ...(routes.POST.has(path) ? ['POST'] : []),
    ];
    if (allowed.length === 0) return show(404, errorPage('There is no such page.'));
    if (!allowed.includes(request.method ?? '')) {
      const allow = allowed.join(', ');
      return show(405, errorPage(`This address takes only ${allow}.`), { allow });
    }
    if (asset)
      return send(response, 200, path.endsWith('.css') ? 'css' : 'javascript', asset(), {
        'cache-control': 'max-age=600',
      });
    const isPost = request.method === 'POST';
    const route = (isPost ? routes.POST : routes.GET).get(path);
    if (!route) return send(response, 200, 'html', html`${activityBars(activity)}`.source);
    try {
      const answer = await route(view, isPost ? await readFormBody(request, MAX_FORM_BYTES) : new URLSearchParams());
      if (typeof answer === 'string') send(response, 303, 'plain', '', { location: answer });
      else show(200, answer);
    } catch (error) {
      if (error instanceof HttpError)
        return show(error.status, errorPage('That is too long. Go back, and shorten it.'));
      if (!(error instanceof InputError)) warn(`${path} failed: ${messageOf(error)}`);
      show(error instanceof InputError ? 400 : 500, errorPage(messageOf(error)));
    }
  }

  return listen(handle, { host: '127.0.0.1', port: options.port }, warn);
}
