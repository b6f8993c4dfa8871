package org.starmesh.map.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MutatedMapTest {
    private static final int MUTANTS = 2000;
    private static final Pattern TOKEN = Pattern.compile("(?s)\"[^\"]*\"|[\\w.]+|\\s+|.");
    private static final List<String> ODD = List.of(
            "", "null", "[]", "{}", "[[1]]", "-1", "0", "1e999", "\"\"", "\"NaN\"", "\"\\u001b\"", "true", "\"");

    static List<String> samples() {
        return SampleMaps.ALL;
    }

    @ParameterizedTest
    @MethodSource("samples")
    void aDamagedFileGivesASoundMapOrALine(String name) {
        List<String> tokens = TOKEN.matcher(SampleMaps.sample(name))
                .results()
                .map(MatchResult::group)
                .toList();
        Random random = new Random(1);
        int accepted = 0;
        for (int i = 0; i < MUTANTS; i++) {
            List<String> mutant = new ArrayList<>(tokens);
            for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
                List<String> donors = random.nextBoolean() ? ODD : tokens;
                mutant.set(random.nextInt(mutant.size()), donors.get(random.nextInt(donors.size())));
            }
            accepted += MapFuzzer.isAccepted(String.join("", mutant)) ? 1 : 0;
        }
        assertThat(accepted).isBetween(MUTANTS / 20, MUTANTS - MUTANTS / 20);
    }
}
