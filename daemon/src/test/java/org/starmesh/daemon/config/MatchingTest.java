package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;

/** Compares filters and name patterns with slow but obvious implementations of their rules, on random input. */
class MatchingTest {
    private final SplittableRandom random = new SplittableRandom(1);

    private Prefix prefix() {
        byte[] bytes = new byte[random.nextBoolean() ? 4 : 16];
        random.nextBytes(bytes);
        int length = random.nextInt(4);
        return new Prefix(Address.of(bytes).masked(length), length);
    }

    private List<PrefixRule> rules() {
        return Stream.generate(() -> new PrefixRule(prefix(), random.nextBoolean()))
                .limit(random.nextInt(5))
                .toList();
    }

    private static int longestMatch(List<PrefixRule> rules, Prefix prefix) {
        return rules.stream()
                .filter(rule -> rule.matches(prefix))
                .map(rule -> rule.prefix().length())
                .max(Comparator.naturalOrder())
                .orElse(-1);
    }

    @Test
    void theLongestRuleDecidesAndDenyWinsATie() {
        for (int round = 0; round < 20_000; round++) {
            PrefixFilter filter = new PrefixFilter(rules(), rules());
            Prefix prefix = prefix();
            int allowed = longestMatch(filter.allow(), prefix);
            int denied = longestMatch(filter.deny(), prefix);
            assertThat(filter.test(prefix))
                    .as("%s by %s", prefix, filter)
                    .isEqualTo(allowed > denied || (denied < 0 && filter.allow().isEmpty()));
        }
    }

    private String word(String letters) {
        return random.ints(random.nextInt(6), 0, letters.length())
                .mapToObj(index -> letters.substring(index, index + 1))
                .collect(Collectors.joining());
    }

    @Test
    void patternsMatchAsInAShell() {
        for (int round = 0; round < 20_000; round++) {
            String pattern = word("ab*?");
            String name = word("ab");
            assertThat(new NamePattern(pattern).matches(name))
                    .as("%s by %s", name, pattern)
                    .isEqualTo(name.matches(pattern.replace("?", ".").replace("*", ".*")));
        }
    }
}
