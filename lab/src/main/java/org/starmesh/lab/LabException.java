package org.starmesh.lab;

/** A failure whose message is one line that a user can act on. */
final class LabException extends RuntimeException {
    LabException(String message) {
        super(oneLine(message));
    }

    LabException(String what, Throwable cause) {
        super(oneLine(what + ": " + cause), cause);
    }

    private static String oneLine(String text) {
        return text.strip().replaceAll("\\s*\\p{Cntrl}+\\s*", " ");
    }
}
