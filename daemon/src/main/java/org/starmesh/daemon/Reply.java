package org.starmesh.daemon;

/**
 * The daemon's answer to a command.
 *
 * @param ok whether the client is to exit with status 0
 */
record Reply(boolean ok, String text) {}
