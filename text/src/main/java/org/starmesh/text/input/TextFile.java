package org.starmesh.text.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.function.Function;
import org.starmesh.text.Failure;

/** Reads a small text file in UTF-8, UTF-16 or UTF-32, with any line ends. */
public final class TextFile {
    /** Stands for bytes that are not UTF-8, such as the accents of a legacy code page. */
    public static final char UNREADABLE = '\ufffd';

    private static final String REMEDY = "check its path and permissions";
    private static final String BYTE_ORDER_MARK = "\ufeff";
    private static final String DOS_END_OF_FILE = "\u001a";

    private TextFile() {}

    /**
     * Returns the text without a byte-order mark, and with every line ended by a line feed alone.
     *
     * @param what the kind of file, for messages, such as "key file"
     */
    public static String read(Path file, String what, int maxBytes) throws Failure {
        return read(file, what, maxBytes, denied -> REMEDY);
    }

    /** Like {@link #read(Path, String, int)}, with the caller's own advice for when permission is denied. */
    public static String read(Path file, String what, int maxBytes, Function<Path, String> remedyForDenial)
            throws Failure {
        String subject = "the " + what + " " + file;
        byte[] bytes;
        try {
            // Opening a pipe may wait for ever, and a reload could not read it again.
            if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()
                    && !file.equals(Path.of("/dev/null"))) {
                throw new Failure(subject + " is not a regular file", "name a file, not a folder, pipe or device");
            }
            try (InputStream in = Files.newInputStream(file)) {
                bytes = in.readNBytes(maxBytes + 1);
            }
        } catch (AccessDeniedException denied) {
            throw new Failure("read " + subject, denied, remedyForDenial.apply(file));
        } catch (IOException failure) {
            throw new Failure("read " + subject, failure, REMEDY);
        }
        return decode(bytes, subject, maxBytes);
    }

    /** Like {@link #read(Path, String, int)}, for a stream that {@code subject} names, such as "standard input". */
    public static String read(InputStream in, String subject, int maxBytes) throws Failure {
        try {
            return decode(in.readNBytes(maxBytes + 1), subject, maxBytes);
        } catch (IOException failure) {
            throw new Failure("read " + subject, failure, "save it to a file, and name that");
        }
    }

    private static String decode(byte[] bytes, String subject, int maxBytes) throws Failure {
        if (bytes.length > maxBytes) {
            throw new Failure(
                    subject + " is larger than the limit of " + maxBytes / 1024 + " KB",
                    "check that it is the right file");
        }
        String text = new String(bytes, encodingOf(bytes));
        if (text.indexOf('\0') >= 0) {
            throw new Failure(subject + " is not text", "check that it is the right file, and save it as UTF-8");
        }
        // Concatenated files have byte-order marks in the middle too.
        return text.replace(BYTE_ORDER_MARK, "")
                .replace(DOS_END_OF_FILE, "")
                .replace("\r\r\n", "\n")
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    /**
     * The files are mostly ASCII, so the positions of the zero bytes show the encoding even without a byte-order mark.
     */
    private static Charset encodingOf(byte[] bytes) {
        int[] zeros = new int[4];
        for (int i = 0; i < bytes.length; i++) {
            zeros[i % 4] += bytes[i] == 0 ? 1 : 0;
        }
        int units = bytes.length / 4;
        if (units > 0 && zeros[3] == units && zeros[2] > units / 2) {
            return Charset.forName("UTF-32LE");
        } else if (units > 0 && zeros[0] == units && zeros[1] > units / 2) {
            return Charset.forName("UTF-32BE");
        }
        int even = zeros[0] + zeros[2];
        int odd = zeros[1] + zeros[3];
        boolean marked = bytes.length >= 2 && (bytes[0] & 0xfe) == 0xfe && (bytes[0] ^ bytes[1]) == 1;
        if (marked) {
            return bytes[0] == (byte) 0xff ? UTF_16LE : UTF_16BE;
        } else if (Math.abs(even - odd) > bytes.length / 16) {
            return odd > even ? UTF_16LE : UTF_16BE;
        }
        return UTF_8;
    }
}
