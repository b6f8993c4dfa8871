package org.starmesh.daemon;

import org.starmesh.daemon.text.Failure;
import org.starmesh.daemon.text.Log;

/**
 * The daemon's answer to a command.
 *
 * @param ok whether the client is to exit with status 0
 */
record Reply(boolean ok, String text) {
    static Reply failed(Failure failure) {
        return new Reply(false, Log.line(failure.text()) + "\n");
    }
}
