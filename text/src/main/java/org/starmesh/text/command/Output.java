package org.starmesh.text.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;

/** What a command prints, which is UTF-8 whatever the locale. */
public final class Output {
    private Output() {}

    /** Returns false if the stream has failed, as when the reader has closed the pipe. */
    public static boolean print(PrintStream out, String text) {
        out.writeBytes(text.getBytes(UTF_8));
        return !out.checkError();
    }
}
