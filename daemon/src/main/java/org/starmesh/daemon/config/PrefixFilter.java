package org.starmesh.daemon.config;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;

/**
 * Which learned prefixes become routes. The longest rule that matches decides, and deny wins a tie. A prefix that
 * matches no rule is allowed only if the allow list is empty. Testing a prefix costs one look-up for each prefix length
 * that the rules use, however many rules there are.
 */
public final class PrefixFilter implements Predicate<Prefix> {
    public static final PrefixFilter NONE = new PrefixFilter(List.of(), List.of());

    private final List<PrefixRule> allow;
    private final List<PrefixRule> deny;
    private final Map<Prefix, Boolean> verdictOnItself = new HashMap<>();
    private final Map<Prefix, Boolean> verdictInside = new HashMap<>();
    private final TreeSet<Integer> lengths = new TreeSet<>();

    PrefixFilter(List<PrefixRule> allow, List<PrefixRule> deny) {
        this.allow = List.copyOf(allow);
        this.deny = List.copyOf(deny);
        index(allow, true);
        // Indexed last, so that a deny replaces an allow of the same prefix.
        index(deny, false);
    }

    private void index(List<PrefixRule> rules, boolean verdict) {
        for (PrefixRule rule : rules) {
            verdictOnItself.put(rule.prefix(), verdict);
            if (!rule.exact()) {
                verdictInside.put(rule.prefix(), verdict);
                lengths.add(rule.prefix().length());
            }
        }
    }

    List<PrefixRule> allow() {
        return allow;
    }

    List<PrefixRule> deny() {
        return deny;
    }

    @Override
    public boolean test(Prefix prefix) {
        Boolean verdict = verdictOnItself.get(prefix);
        for (Integer length = lengths.lower(prefix.length());
                verdict == null && length != null;
                length = lengths.lower(length)) {
            verdict = verdictInside.get(new Prefix(prefix.address().masked(length), length));
        }
        return verdict == null ? allow.isEmpty() : verdict;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PrefixFilter filter && allow.equals(filter.allow) && deny.equals(filter.deny);
    }

    @Override
    public int hashCode() {
        return 31 * allow.hashCode() + deny.hashCode();
    }

    @Override
    public String toString() {
        return "allow " + allow + " deny " + deny;
    }
}
