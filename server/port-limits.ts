import { MOST_SESSIONS } from '../sql/session/setting-registry.js';

/** Of each port. Beyond the sessions there is room for cancel requests, and for clients who are turned away. */
export const MOST_SOCKETS = MOST_SESSIONS + 1000;

/** How long a client may take to say who it is, or to send an HTTP request. */
export const GREETING_MILLISECONDS = 60_000;
