package org.starmesh.daemon.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.starmesh.text.Names.quoted;
import static org.starmesh.text.input.Values.folded;
import static org.starmesh.text.input.Values.whole;

import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.starmesh.text.Failure;
import org.starmesh.text.input.Spelling;

/** Reads the values that name things in the kernel: interfaces, tables and route protocols. */
final class KernelValues {
    static final int MAIN_TABLE = 254;

    private static final int MAX_INTERFACE_NAME_BYTES = 15;
    private static final int LOCAL_TABLE = 255;
    private static final int MAX_PROTOCOL = 255;

    /** The makers of routes that an operator may name, with their numbers in linux/rtnetlink.h. */
    private static final Map<String, Integer> PROTOCOLS = Map.of(
            "kernel", 2, "boot", 3, "static", 4, "ra", 9, "zebra", 11, "bird", 12, "dhcp", 16, "babel", 42, "bgp", 186,
            "ospf", 188);

    private KernelValues() {}

    static int table(String text) throws Failure {
        int table = folded(text).equals("main") ? MAIN_TABLE : whole(text, "a routing table", 1, Integer.MAX_VALUE);
        if (table == LOCAL_TABLE) {
            throw new Failure("table 255 is the kernel's table of local addresses", "choose another; main is 254");
        }
        return table;
    }

    /** The daemon removes routes with its number that it does not want, so the number must be its alone. */
    static int ownProtocol(String text) throws Failure {
        int number = whole(text, "a route protocol for this daemon", 5, MAX_PROTOCOL);
        for (Map.Entry<String, Integer> taken : PROTOCOLS.entrySet()) {
            if (taken.getValue() == number) {
                throw new Failure(
                        "protocol " + number + " marks the routes of " + taken.getKey() + ", which would be removed",
                        "choose a number that nothing else uses, such as "
                                + DaemonSettings.KERNEL_PROTOCOL.defaultValue());
            }
        }
        return number;
    }

    static int protocol(String text) throws Failure {
        if (text.matches("-?\\d+")) {
            return whole(text, "a route protocol", 0, MAX_PROTOCOL);
        }
        Integer number = PROTOCOLS.get(folded(text));
        if (number == null) {
            throw new Failure(
                    quoted(text) + " is neither the number nor the name of a route protocol",
                    Spelling.suggest(text, new TreeSet<>(PROTOCOLS.keySet())));
        }
        return number;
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
