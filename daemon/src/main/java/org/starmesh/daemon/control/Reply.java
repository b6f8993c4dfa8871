package org.starmesh.daemon.control;

import org.starmesh.daemon.report.Diagnosis;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;

/**
 * The daemon's answer to a {@link Request}.
 *
 * @param ok whether the client is to exit with status 0
 */
public record Reply(boolean ok, String text) {
    public static Reply of(Diagnosis diagnosis, boolean json) {
        return new Reply(diagnosis.problems().isEmpty(), json ? diagnosis.json() : diagnosis.text());
    }

    public static Reply failed(Failure failure) {
        return new Reply(false, Log.line(failure.text()) + "\n");
    }
}
