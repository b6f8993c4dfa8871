package org.starmesh.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Shell;
import org.starmesh.text.Failure;

class AnnounceSyntaxTest {
    @TempDir
    Path folder;

    private Config load(String text, String... flags) throws Exception {
        String[] words = Stream.concat(Stream.of(flags), Stream.of("mesh0")).toArray(String[]::new);
        return Shell.source(Files.writeString(folder.resolve("c.toml"), text), words)
                .load()
                .config();
    }

    private String mistakes(String text) throws Exception {
        return Shell.run("check-config", Files.writeString(folder.resolve("c.toml"), text))
                .all();
    }

    @Test
    void textsTablesAndFlagsSayTheSame() throws Exception {
        Config texts = load("""
                announce = ["10.1.0.0/22", "::/0 COST 7  from 2001:db8::/48", { prefix = "10.2.0.0/24", cost = 50 }]
                [[redistribute]]
                prefix = "0.0.0.0/0 exact"
                cost = 16383
                """);
        assertThat(texts.announced()).hasToString("{10.1.0.0/22=0, ::/0 from 2001:db8::/48=7, 10.2.0.0/24=50}");
        assertThat(texts.redistribute().get(0).cost().value()).isEqualTo(16383);
        assertThat(load("""
                [[announce]]
                prefix = "10.1.0.0/22"
                [[announce]]
                prefix = "::/0"
                from = "2001:db8::/48"
                cost = 7
                [[announce]]
                prefix = "10.2.0.0/24 cost 50"
                """, "--redistribute", "0.0.0.0/0 exact cost 16383")).isEqualTo(texts);
        assertThat(load("", "--announce", "10.2.0.0/24 cost 50").announced()).hasToString("{10.2.0.0/24=50}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            "10.0.0.0/8 cots 5"                    | :1:13: | cost
            "10.0.0.0/8 cost"                      | :1:13: | cost 2000
            "10.0.0.0/8 cost 16384"                | :1:13: | 16383
            "10.0.0.0/8 cost 1 cost 2"             | :1:13: | twice
            "10.0.0.0/8 from 2001:db8::/48"        | :1:13: | only IPv6
            "::/0 from 10.0.0.0/8"                 | :1:13: | only IPv6
            "::/0 from fe80::/64"                  | :1:13: | ever forwarded
            "10.0.0.0/8", "10.0.0.0/8 cost 2"      | :1:27: | already announced
            { prefix = "10.0.0.0/8", cost = -1 }   | :1:45: | 16383
            { prefix = "10.0.0.0/8", costs = 1 }   | :1:38: | 'cost'
            { cost = 1 }                           | :1:13: | no prefix
            """)
    void aMistakeIsPlacedAndExplained(String entries, String place, String advice) throws Exception {
        assertThat(mistakes("announce = [" + entries + "]")).contains(place, advice);
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void costsAndSourcesAreRefusedInExactlyTheOnDemandModes(Mode mode) throws Exception {
        String offers = """
                announce = ["10.0.0.0/8 cost 0", "10.1.0.0/16 cost 5", "::/0 from fd00::/8"]
                [[redistribute]]
                prefix = "0.0.0.0/0 exact"
                cost = 9
                [[redistribute]]
                prefix = "::/0 exact from fd00::/8"
                """;
        if (mode.isOnDemand()) {
            assertThat(mistakes("mode = '" + mode.label() + "'\n" + offers))
                    .contains(":2:34:", ":2:56:", ":5:8:", ":7:10:", "use mode star")
                    .doesNotContain(":2:13:");
            assertThatThrownBy(() -> load(offers, "--mode", mode.label())).isInstanceOf(Failure.class);
            assertThatThrownBy(() -> load("", "--mode", mode.label(), "--redistribute", "::/0 cost 1"))
                    .hasMessageContaining("cannot give ::/0 a cost");
        } else {
            assertThat(load(offers, "--mode", mode.label()).announced()).hasSize(3);
        }
    }

    @Test
    void theCostOfARuleInTheFileIsAKey() throws Exception {
        assertThat(mistakes("[[redistribute]]\nprefix = '::/0 exact cost 5'")).contains(":2:10:", "cost = 2000");
    }

    @Test
    void aNodeHasOnlySoManyCosts() throws Exception {
        String full = IntStream.range(0, OfferLimits.MAX_COSTS)
                .mapToObj(i -> "'10." + i + ".0.0/16 cost " + i + "'")
                .collect(Collectors.joining(",", "announce = [", "]\n[[redistribute]]\nprefix = '::/0'\n"));
        assertThat(load(full + "cost = 63").announced()).hasSize(OfferLimits.MAX_COSTS);
        assertThat(mistakes(full + "cost = 64")).contains(":4:8:", "64 different costs");
    }

    @Test
    void anyWordsAreRefusedOrReadBackEqual() throws Exception {
        List<String> words =
                List.of("::/0", "fd00::/8", "10.0.0.0/8", "from", "from", "cost", "cost", "7", "-1", "", "/", "\t");
        Random random = new Random(1);
        int accepted = 0;
        for (int i = 0; i < 5000; i++) {
            String text = random.ints(random.nextInt(6), 0, words.size())
                    .mapToObj(words::get)
                    .collect(Collectors.joining(" "));
            AnnouncedPrefix entry;
            try {
                entry = AnnounceSyntax.read(text);
            } catch (Failure refused) {
                continue;
            }
            assertThat(AnnounceSyntax.read(entry.toString())).isEqualTo(entry);
            accepted++;
        }
        assertThat(accepted).isPositive();
    }
}
