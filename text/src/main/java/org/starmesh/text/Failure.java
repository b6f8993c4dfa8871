package org.starmesh.text;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Objects;

/** An error that the operator can fix. Its message has the form "cause; remedy", and no stack trace is shown. */
public class Failure extends Exception {
    private final List<String> details;

    public Failure(String cause, String remedy) {
        this(cause, remedy, List.of());
    }

    /** @param details lines to print before the message, such as each mistake in a file */
    public Failure(String cause, String remedy, List<String> details) {
        super(cause + "; " + remedy);
        this.details = details;
    }

    private Failure(String message, List<String> details) {
        super(message);
        this.details = details;
    }

    /** Gives the message "cannot ATTEMPT: REASON; REMEDY". */
    public Failure(String attempt, IOException cause, String remedy) {
        super("cannot " + attempt + ": " + reason(cause) + "; " + remedy, cause);
        details = List.of();
    }

    /** Returns this failure with "SUBJECT: " before its message, to name the flag or the line at fault. */
    public Failure about(String subject) {
        return new Failure(subject + ": " + text(), details);
    }

    public String text() {
        return String.valueOf(getMessage());
    }

    /** The first detail or, if there is none, the message. This is for places that have room for only one line. */
    public String firstCause() {
        return details.isEmpty() ? text() : details.get(0);
    }

    public List<String> details() {
        return details;
    }

    /** Describes an I/O error as strerror would. Several of the JDK's exceptions have only a path as their message. */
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
