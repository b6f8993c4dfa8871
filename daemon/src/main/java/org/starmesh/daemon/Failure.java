package org.starmesh.daemon;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** A reason to stop that the operator can mend. Its message is the whole report. */
final class Failure extends Exception {
    Failure(String cause, String remedy) {
        super(cause + "; " + remedy);
    }

    Failure(String attempt, IOException cause, String remedy) {
        super("cannot " + attempt + ": " + reason(cause) + "; " + remedy, cause);
    }

    /** In the system's words. Several of the JDK's exceptions have only a path as their message. */
    static String reason(IOException failure) {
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
