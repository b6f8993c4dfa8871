package org.starmesh.daemon.config;

import static org.starmesh.text.Names.quoted;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.starmesh.core.Prefix;
import org.starmesh.text.Failure;

/** Reads the words that follow the prefix of a {@link PrefixRule}. */
final class RuleValues {
    private static final Pattern LENGTHS = Pattern.compile("(\\d{1,3})(?:-(\\d{1,3}))?");

    private RuleValues() {}

    static PrefixRule read(String text) throws Failure {
        Deque<String> words = new ArrayDeque<>(
                Arrays.asList(text.strip().replaceAll("\\s*-\\s*", "-").split("\\s+", -1)));
        Prefix prefix = AddressValues.prefix(words.remove());
        boolean isExact = take(words, "exact");
        PrefixRule rule = new PrefixRule(prefix, isExact);
        if (!isExact && take(words, "length")) {
            rule = withLengths(prefix, Objects.requireNonNullElse(words.poll(), ""));
        }
        if (take(words, "from")) {
            rule = withSource(rule, Objects.requireNonNullElse(words.poll(), ""));
        }
        if (!words.isEmpty()) {
            throw new Failure(quoted(words.element()) + " cannot follow " + quoted(rule.toString()), forms(rule));
        }
        return rule;
    }

    private static boolean take(Deque<String> words, String keyword) {
        boolean isNext = keyword.equalsIgnoreCase(words.peek());
        if (isNext) {
            words.remove();
        }
        return isNext;
    }

    private static PrefixRule withLengths(Prefix prefix, String word) throws Failure {
        int bits = prefix.address().bitLength();
        Matcher range = LENGTHS.matcher(word);
        if (range.matches()) {
            int min = Math.max(prefix.length(), Integer.parseInt(range.group(1)));
            int max = Integer.parseInt(range.group(range.group(2) == null ? 1 : 2));
            if (min <= max && max <= bits) {
                return new PrefixRule(prefix, min, max, null);
            }
        }
        throw new Failure(
                quoted(word) + " is not a range of lengths inside " + prefix,
                "write one length, or two with the shorter length first, from " + prefix.length() + " to " + bits
                        + ", as in '" + prefix + " length " + prefix.length() + "-" + bits + "'");
    }

    private static PrefixRule withSource(PrefixRule rule, String word) throws Failure {
        if (rule.prefix().address().isIpv4()) {
            throw new Failure("only IPv6 routes can have a source", "write '" + rule + "'");
        }
        Prefix source = word.isEmpty() ? null : AddressValues.prefix(word);
        if (source == null || source.address().isIpv4()) {
            throw new Failure("'from' needs an IPv6 prefix", "write it like '" + rule + " from 2001:db8::/48'");
        }
        return new PrefixRule(rule.prefix(), rule.minLength(), rule.maxLength(), source.length() == 0 ? null : source);
    }

    private static String forms(PrefixRule rule) {
        Prefix prefix = rule.prefix();
        String from = rule.source() == null ? "" : " from " + rule.source();
        return "write '%1$s exact%2$s' for it alone, '%1$s%2$s' for all inside it too, or '%1$s length A-B%2$s' for some"
                        .formatted(prefix, from)
                + (from.isEmpty() && !prefix.address().isIpv4() ? "; 'from SOURCE' may follow" : "");
    }
}
