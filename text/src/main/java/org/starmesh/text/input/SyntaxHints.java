package org.starmesh.text.input;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.text.Failure;
import org.starmesh.text.Names;
import org.starmesh.text.Secrets;

/** Guesses a remedy for a line that the TOML parser refuses. */
final class SyntaxHints {
    private static final int MAX_COMPLAINT_CHARS = 160;
    private static final Pattern UNQUOTED = Pattern.compile("\\s*([\\w.-]{1,40})\\s*=\\s*([^\\s\"'\\[{][^\"']{0,60})");

    private SyntaxHints() {}

    static Failure notUtf8() {
        return new Failure("this is not UTF-8, but perhaps a legacy code page", "save the file as UTF-8");
    }

    static Failure explain(String complaint, String line) {
        // The parser's message is dropped. It quotes pieces of the line that may be too short for Secrets to hide.
        if (Secrets.seenIn(line)) {
            return new Failure(
                    "this line is not TOML, and seems to hold a key",
                    "keys go in a file of their own, named by key_file in [security] or by --key-file");
        }
        String code = line.split("#", 2)[0].stripTrailing();
        if (code.indexOf(TextFile.UNREADABLE) >= 0) {
            return notUtf8();
        }
        return new Failure(Names.clipped(complaint, MAX_COMPLAINT_CHARS), remedy(complaint, code));
    }

    private static String remedy(String complaint, String code) {
        Matcher unquoted = UNQUOTED.matcher(code);
        if (complaint.contains("previously defined")) {
            return "keep one of the two";
        } else if (complaint.contains("nest") || complaint.contains("Nest")) {
            return "no setting needs more than a list inside a section";
        } else if (code.chars().anyMatch(each -> each >= '\u2018' && each <= '\u201f')) {
            return "replace the curly quotes with plain ones (\")";
        } else if (code.indexOf('\u00a0') >= 0) {
            return "replace the no-break space with a plain one";
        } else if (code.strip().startsWith(";") || code.strip().startsWith("//")) {
            return "start a comment with #";
        } else if (code.chars().filter(each -> each == '"').count() % 2 == 1) {
            return "close the quotes";
        } else if (unquoted.matches()) {
            return "text goes in quotes, as in " + unquoted.group(1) + " = \"" + unquoted.group(2)
                    + "\"; a number has a decimal point and no unit, and a switch is true or false";
        }
        return "write each setting as key = value, with text in quotes and a list as [\"a\", \"b\"]";
    }
}
