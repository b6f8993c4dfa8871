package org.starmesh.daemon.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Recovers the arguments that the JVM could not decode, as it cannot any non-ASCII text under LANG=C. */
public final class Utf8Arguments {
    private static final char UNDECODED = '\ufffd';

    private Utf8Arguments() {}

    public static String[] of(String[] decoded) {
        if (String.join("", decoded).indexOf(UNDECODED) < 0) {
            return decoded;
        }
        try (InputStream in = new FileInputStream("/proc/self/cmdline")) {
            return of(decoded, in.readAllBytes());
        } catch (IOException unreadable) {
            return decoded;
        }
    }

    /** The program's arguments are the last words of the command line, unless the JVM read them from a file. */
    static String[] of(String[] decoded, byte[] commandLine) {
        String[] words = new String(commandLine, UTF_8).split("\0", -1);
        int end = words.length - 1;
        String[] last = Arrays.copyOfRange(words, Math.max(0, end - decoded.length), end);
        return asciiOf(last).equals(asciiOf(decoded)) ? last : decoded;
    }

    private static String asciiOf(String[] words) {
        return String.join("\0", words).replaceAll("\\P{ASCII}", "");
    }
}
