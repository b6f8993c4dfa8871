package org.starmesh.daemon.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.starmesh.text.Names.quoted;
import static org.starmesh.text.input.Values.folded;
import static org.starmesh.text.input.Values.whole;

import java.util.List;
import org.starmesh.text.Failure;

/** Reads the values that name things in the kernel: interfaces and routing tables. */
final class KernelValues {
    static final int MAIN_TABLE = 254;

    private static final int MAX_INTERFACE_NAME_BYTES = 15;
    private static final int LOCAL_TABLE = 255;

    private KernelValues() {}

    static int table(String text) throws Failure {
        int table = folded(text).equals("main") ? MAIN_TABLE : whole(text, "a routing table", 1, Integer.MAX_VALUE);
        if (table == LOCAL_TABLE) {
            throw new Failure("table 255 is the kernel's table of local addresses", "choose another; main is 254");
        }
        return table;
    }

    static NamePattern interfacePattern(String text) throws Failure {
        if (List.of("", ".", "..", "all", "default").contains(text)
                || text.replace("*", "").getBytes(UTF_8).length > MAX_INTERFACE_NAME_BYTES
                || text.chars().anyMatch(each -> each <= ' ' || each == '/' || each == ':')) {
            throw new Failure(
                    quoted(text) + " cannot be the name of an interface",
                    "give a name that 'ip link' lists, or a pattern like wlan*: at most 15 bytes, with no slash, colon"
                            + " or space");
        }
        if (text.contains("[") || text.contains("{")) {
            throw new Failure(quoted(text) + " is not a pattern that starmesh knows", "use only * and ? as wildcards");
        }
        return new NamePattern(text);
    }
}
