package org.starmesh.lab.machine;

/** A failure whose message is one line that a user can act on. */
public final class LabException extends RuntimeException {
    public LabException(String message) {
        super(oneLine(message));
    }

    public LabException(String what, Throwable cause) {
        super(oneLine(what + ": " + cause), cause);
    }

    private static String oneLine(String text) {
        return text.strip().replaceAll("\\s*\\p{Cntrl}+\\s*", " ");
    }
}
