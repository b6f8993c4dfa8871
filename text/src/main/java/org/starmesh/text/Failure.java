package org.starmesh.text;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;

/** A reason to stop that the operator can mend. */
public class Failure extends Exception {
    private final List<String> details;

    public Failure(String cause, String remedy) {
        this(cause, remedy, List.of());
    }

    /** The details are lines that go before the message. */
    public Failure(String cause, String remedy, List<String> details) {
        super(cause + "; " + remedy);
        this.details = details;
    }

    private Failure(String message, List<String> details) {
        super(message);
        this.details = details;
    }

    public Failure(String attempt, IOException cause, String remedy) {
        super("cannot " + attempt + ": " + reason(cause) + "; " + remedy, cause);
        details = List.of();
    }

    public Failure about(String subject) {
        return new Failure(subject + ": " + text(), details);
    }

    public String text() {
        return String.valueOf(getMessage());
    }

    /** The one line that says most. */
    public String firstCause() {
        return details.isEmpty() ? text() : details.get(0);
    }

    public List<String> details() {
        return details;
    }

    /** In the system's words. Several of the JDK's exceptions have only a path as their message. */
    public static String reason(IOException failure) {
        if (failure instanceof AccessDeniedException) {
            return "Permission denied";
        } else if (failure instanceof NoSuchFileException) {
            return "No such file or directory";
        } else if (failure instanceof FileAlreadyExistsException inTheWay) {
            return inTheWay.getFile() + " is in the way";
        } else if (failure instanceof FileSystemException system && system.getReason() != null) {
            return system.getReason();
        }
        return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
    }
}
