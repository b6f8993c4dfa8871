package org.starmesh.daemon.config;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;

/**
 * A pair of allow and deny lists. The {@linkplain RuleIndex#mostSpecific most specific} rule that matches decides, and
 * deny wins a tie. A prefix that matches no rule is allowed only if the allow list is empty.
 */
public final class PrefixFilter implements Predicate<Prefix> {
    public static final PrefixFilter NONE = new PrefixFilter(List.of(), List.of());

    private record Verdict(PrefixRule rule, boolean allows) {}

    private final List<PrefixRule> allow;
    private final List<PrefixRule> deny;
    private final RuleIndex<Verdict> verdicts;

    PrefixFilter(List<PrefixRule> allow, List<PrefixRule> deny) {
        this.allow = List.copyOf(allow);
        this.deny = List.copyOf(deny);
        verdicts = new RuleIndex<>(
                Stream.concat(
                                allow.stream().map(rule -> new Verdict(rule, true)),
                                deny.stream().map(rule -> new Verdict(rule, false)))
                        .toList(),
                Verdict::rule);
    }

    List<PrefixRule> allow() {
        return allow;
    }

    List<PrefixRule> deny() {
        return deny;
    }

    @Override
    public boolean test(Prefix prefix) {
        List<Verdict> deciding = verdicts.mostSpecific(prefix);
        return deciding.isEmpty() ? allow.isEmpty() : deciding.stream().allMatch(Verdict::allows);
    }

    /** Whether the prefix is allowed by a rule for that very prefix, and not merely by one for a range around it. */
    public boolean allowsOutright(Prefix prefix) {
        List<Verdict> deciding = verdicts.mostSpecific(prefix);
        return !deciding.isEmpty()
                && deciding.stream()
                        .allMatch(each -> each.allows() && each.rule().prefix().length() == prefix.length());
    }

    /** An allow rule whose every match is taken by a deny rule that ties with it. */
    Optional<PrefixRule> firstOverruled() {
        RuleIndex<PrefixRule> denials = new RuleIndex<>(deny, Function.identity());
        return allow.stream()
                .filter(rule -> denials.tiedWith(rule).stream()
                        .anyMatch(denial ->
                                denial.minLength() <= rule.minLength() && denial.maxLength() >= rule.maxLength()))
                .findFirst();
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
