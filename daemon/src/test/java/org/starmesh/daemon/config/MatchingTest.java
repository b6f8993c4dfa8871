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
import org.starmesh.text.Failure;

/** Compares filters and name patterns with slow but obvious implementations of their rules, on random input. */
class MatchingTest {
    private final SplittableRandom random = new SplittableRandom(1);

    private Prefix prefix() {
        byte[] bytes = new byte[random.nextBoolean() ? 4 : 16];
        random.nextBytes(bytes);
        int length = random.nextInt(4);
        return new Prefix(Address.of(bytes).masked(length), length);
    }

    private Prefix route() {
        Prefix prefix = prefix();
        Prefix source = prefix();
        return prefix.address().isIpv4() || source.address().isIpv4() ? prefix : prefix.from(source);
    }

    private PrefixRule rule() {
        Prefix route = route();
        if (random.nextBoolean()) {
            return new PrefixRule(route, random.nextBoolean());
        }
        int min = route.length() + random.nextInt(2);
        return new PrefixRule(route.destination(), min, min + random.nextInt(3), route.source());
    }

    private List<PrefixRule> rules() {
        return Stream.generate(this::rule).limit(random.nextInt(5)).toList();
    }

    private static int longestMatch(List<PrefixRule> rules, Prefix prefix) {
        return rules.stream()
                .filter(rule -> rule.matches(prefix))
                .map(rule -> 1000 * rule.prefix().length()
                        + (rule.source() == null ? 0 : rule.source().length()))
                .max(Comparator.naturalOrder())
                .orElse(-1);
    }

    @Test
    void theLongestRuleDecidesAndDenyWinsATie() {
        for (int round = 0; round < 20_000; round++) {
            PrefixFilter filter = new PrefixFilter(rules(), rules());
            Prefix prefix = route();
            int allowed = longestMatch(filter.allow(), prefix);
            int denied = longestMatch(filter.deny(), prefix);
            assertThat(filter.test(prefix))
                    .as("%s by %s", prefix, filter)
                    .isEqualTo(allowed > denied || (denied < 0 && filter.allow().isEmpty()));
        }
    }

    @Test
    void theIndexFindsEveryRuleThatMatches() {
        for (int round = 0; round < 5_000; round++) {
            List<PrefixRule> rules = rules();
            Prefix prefix = route();
            assertThat(new RuleIndex<>(rules, rule -> rule).matching(prefix))
                    .containsExactlyInAnyOrderElementsOf(
                            rules.stream().filter(rule -> rule.matches(prefix)).toList());
        }
    }

    @Test
    void aRuleReadsAsItIsPrinted() throws Failure {
        for (int round = 0; round < 2_000; round++) {
            PrefixRule rule = rule();
            assertThat(RuleValues.read(rule.toString())).isEqualTo(rule);
        }
    }

    @Test
    void anyWordsMakeARuleOrAMistakeWithARemedy() {
        List<String> words =
                List.of("::/0", "10.0.0.0/8", "fd00::/8", "exact", "length", "from", "8-24", "999", "-", "%s", "");
        for (int round = 0; round < 5_000; round++) {
            String text = random.ints(random.nextInt(6), 0, words.size())
                    .mapToObj(words::get)
                    .collect(Collectors.joining(" "));
            try {
                PrefixRule rule = RuleValues.read(text);
                assertThat(rule.minLength()).as(text).isBetween(rule.prefix().length(), rule.maxLength());
            } catch (Failure mistake) {
                assertThat(mistake.text()).containsPattern("; (write|end it) ");
            }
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
