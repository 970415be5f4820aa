// The WebSocket to the server. It knows when it has lost the server, and keeps trying.

import { load, save } from './saved.js';

/** The server speaks twice a second. After this long without a word, nothing shown is trusted. */
const SILENCE_MS = 3000;
const GREETING_MS = 10_000;
const RETRY_MS = 1000;

export class Link {
  /** @type {WebSocket | undefined} */
  #socket;
  #token = load('token');
  #deadline = 0;
  #watchdog = 0;

  /**
   * @param {object} listener
   * @param {(message: Message) => void} listener.onMessage
   * @param {(reason: string) => void} listener.onLost
   * @param {(reason: string) => void} listener.onTokenNeeded the reason is empty if none was tried
   */
  constructor(listener) {
    this.listener = listener;
  }

  /** @param {string[]} token one or none */
  signIn(token) {
    this.#token = token;
    save('token', token);
    this.connect();
  }

  connect() {
    this.#drop();
    const url = new URL('console/socket', document.baseURI);
    url.protocol = url.protocol.replace('http', 'ws');
    const socket = new WebSocket(url);
    this.#socket = socket;
    socket.onopen = () => this.send('hello', ...this.#token);
    socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    socket.onclose = () => this.#lose('the connection is closed');
    this.#expectWithin(GREETING_MS);
  }

  /** @param {string[]} command */
  send(...command) {
    if (this.#socket?.readyState === WebSocket.OPEN) {
      this.#socket.send(JSON.stringify(command));
    }
  }

  /** @param {Message} message */
  #receive(message) {
    if (Date.now() > this.#deadline) {
      // The tab has slept, so this message may be old.
      this.#lose('it has been silent');
    } else if (message.type !== 'end') {
      this.send('ack');
      if (message.type === 'overview') {
        this.#expectWithin(SILENCE_MS);
      }
      this.listener.onMessage(message);
    } else if (message.kind === 'UNAUTHENTICATED') {
      this.#drop();
      this.listener.onTokenNeeded(this.#token.length > 0 ? message.reason : '');
      this.#token = [];
      save('token', []);
    } else {
      // The advice is for programs.
      this.#lose(message.reason.replace(/: subscribe again.*/, ''));
    }
  }

  /** @param {number} ms */
  #expectWithin(ms) {
    clearTimeout(this.#watchdog);
    this.#deadline = Date.now() + ms;
    this.#watchdog = setTimeout(() => this.#lose('it has been silent'), ms);
  }

  /** @param {string} reason */
  #lose(reason) {
    this.#drop();
    this.listener.onLost(reason);
    this.#watchdog = setTimeout(() => this.connect(), RETRY_MS);
  }

  #drop() {
    clearTimeout(this.#watchdog);
    if (this.#socket) {
      this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
      this.#socket = undefined;
    }
  }
}
