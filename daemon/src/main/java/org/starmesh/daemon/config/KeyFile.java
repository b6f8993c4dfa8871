package org.starmesh.daemon.config;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.starmesh.core.Keyring;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.input.Mistakes;
import org.starmesh.text.input.TextFile;

/** Reads the key file: one key per line in hexadecimal, with {@code #} comments. No message quotes from the file. */
public final class KeyFile {
    private static final int MAX_BYTES = 64 << 10;
    private static final int KEY_BYTES = 32;
    private static final int KEY_DIGITS = 2 * KEY_BYTES;
    private static final String REMEDY =
            "a key is one line as 'starmesh keygen' prints it, and a comment starts with #";

    private KeyFile() {}

    public static String generate() {
        byte[] key = new byte[KEY_BYTES];
        new SecureRandom().nextBytes(key);
        return HexFormat.of().formatHex(key);
    }

    /** Throws only if the file cannot be read at all. A key that occurs twice counts once. */
    static List<byte[]> read(Path file, Mistakes mistakes) throws Failure {
        String[] lines = TextFile.read(file, "key file", MAX_BYTES, FileAccess::remedyForDenial)
                .split("\n", -1);
        Set<String> keys = new LinkedHashSet<>();
        boolean empty = true;
        for (int i = 0; i < lines.length; i++) {
            String line = lines[i].split("#", 2)[0].replace('\u00a0', ' ');
            String key = line.strip().toLowerCase(Locale.ROOT);
            if (key.isEmpty()) {
                continue;
            }
            empty = false;
            int column = 1 + line.length() - line.stripLeading().length();
            int digits = (int) key.chars().takeWhile(HexFormat::isHexDigit).count();
            Mistakes.Place place = new Mistakes.Place(file, i + 1, column);
            if (digits < key.length()) {
                mistakes.add(
                        new Mistakes.Place(file, i + 1, column + digits), "this is not a hexadecimal digit", REMEDY);
            } else if (digits != KEY_DIGITS) {
                mistakes.add(place, "this key has " + Names.count(digits, "digit") + ", not " + KEY_DIGITS, REMEDY);
            } else if (!keys.contains(key)) {
                if (keys.size() == Keyring.MOST_KEYS) {
                    mistakes.add(place, "at most " + Keyring.MOST_KEYS + " keys may be live", "remove the old ones");
                }
                keys.add(key);
            }
        }
        if (empty) {
            mistakes.add(
                    new Mistakes.Place(file, 1, 1),
                    "the key file holds no key",
                    "add one from 'starmesh keygen'; to run without keys, name no key file");
        }
        return keys.stream().map(HexFormat.of()::parseHex).toList();
    }
}
