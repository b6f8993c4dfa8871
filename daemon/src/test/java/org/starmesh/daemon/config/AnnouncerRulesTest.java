package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;
import org.starmesh.text.Failure;

class AnnouncerRulesTest {
    private static AnnouncerRules.Section section(String rule, int router) throws Failure {
        return new AnnouncerRules.Section(RuleValues.read(rule), Set.of(new RouterId(router)));
    }

    private static Prefix prefix(String text) throws Failure {
        PrefixRule rule = RuleValues.read(text);
        return rule.source() == null ? rule.prefix() : rule.prefix().from(rule.source());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0.0.0.0/0                 | [1, 2]
            128.0.0.0/1               | [1, 2]
            2000::/3                  | [1]
            ::/0 from 2001:db8:1::/48 | [1]
            ::/0 from 2001:db8:7::/48 | [2]
            fc00::/7                  | [1, 2, 3, 4]
            10.0.0.0/8                | [1, 2, 3, 4]
            10.1.2.0/24               | [3]
            10.1.2.0/25               | [3]
            10.1.2.50                 | [4]
            10.1.3.0/24               | [2]
            10.2.0.0/24               | [3]
            10.2.0.50                 | [1, 2, 3, 4]
            """)
    void theMostSpecificSectionDecides(String announced, String permitted) throws Failure {
        AnnouncerRules rules = new AnnouncerRules(List.of(
                section("0.0.0.0/0 exact", 1),
                section("0.0.0.0/0 exact", 2),
                section("::/0 exact", 1),
                section("::/0 exact from 2001:db8:7::/48", 2),
                section("10.1.0.0/16", 2),
                section("10.1.2.0/24", 3),
                section("10.1.2.0/24 length 32", 4),
                section("10.2.0.0/24 length 24-31", 3)));
        Prefix prefix = prefix(announced);

        assertThat(Stream.of(1, 2, 3, 4)
                        .filter(id -> rules.permits(prefix, new RouterId(id)))
                        .toList())
                .hasToString(permitted);
    }
}
