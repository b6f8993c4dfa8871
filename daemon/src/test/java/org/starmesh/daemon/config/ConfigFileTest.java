package org.starmesh.daemon.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.Constant;
import org.starmesh.core.Cost;
import org.starmesh.core.LinkTuning;
import org.starmesh.core.LinkType;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.Examples;
import org.starmesh.daemon.Shell;

class ConfigFileTest {
    private static final String EVERYTHING = """
            # Le toit du café
            version = 1
            mode = "star"
            drift = "off"
            router_id = "10.0.0.7"
            port = 7000
            state_dir = "state"
            socket = "/run/other.sock"
            metrics = "off"
            announce = ["192.0.2.0/24", "2001:db8::/48", "0.0.0.0/0", "10.1.1.1"]
            [kernel]
            table = 100
            metric = 5
            protocol = 200
            [security]
            key_file = "keys"
            accept_unsigned = true
            [filter]
            allow = ["10.0.0.0/8", "0.0.0.0/0 exact"]
            deny = ["10.9.0.0/16"]
            [[redistribute]]
            prefix = "::/0 exact"
            interface = "eth*"
            protocol = "dhcp"
            table = 7
            [[interface]]
            name = "wlan*"
            type = "wireless"
            cost = 20
            speed = "5.5 Mbit/s"
            cost_factor = 2.5
            measure_speed = false
            hello_interval = "1.5s"
            probe_interval = "80ms"
            [[interface]]
            name = "wg0"
            """;

    @TempDir
    Path folder;

    private Path file;

    @BeforeEach
    void makeAKey() throws IOException {
        file = folder.resolve("starmesh.toml");
        Files.setPosixFilePermissions(
                Files.writeString(folder.resolve("keys"), KeyFile.generate()),
                PosixFilePermissions.fromString("rw-------"));
    }

    private Config load(String text, String... flags) throws Exception {
        return Shell.source(Files.writeString(file, text), flags).load().config();
    }

    private Shell check(String text) throws IOException {
        return Shell.run("check-config", Files.writeString(file, text));
    }

    @Test
    void meshPrefixesComeFromTheFileOrTheFlagsInAnyMode() throws Exception {
        String text = "mesh_prefixes = ['10.1.0.0/16', '::/0']";
        assertThat(load(text, "mesh0").meshPrefixes()).hasToString("[10.1.0.0/16, ::/0]");
        assertThat(load(text, "--mesh-prefix", "0.0.0.0/0", "--mesh-prefix", "fd00::/8", "mesh0")
                        .meshPrefixes())
                .hasToString("[0.0.0.0/0, fd00::/8]");
        assertThat(check("mesh_prefixes = ['fe80::/64']").errors().toString()).contains("link-local");
    }

    @ParameterizedTest
    @EnumSource(Constant.class)
    void everyConstantCanBeSetWithinItsRange(Constant constant) throws Exception {
        String line = "[" + constant.section() + "]\n" + constant.key()
                + (constant.unit() == Constant.Unit.MILLIS ? " = '%dms'" : " = %d");
        assertThat(load(line.formatted(constant.most()), "mesh0").constants())
                .isEqualTo(Map.of(constant, constant.most()));
        assertThat(check(line.formatted(constant.most() + 1)).errors().toString())
                .contains("starmesh.toml:2:", "give a");
    }

    @ParameterizedTest
    @EnumSource(Mode.class)
    void theDriftCanBeSetInExactlyTheModesThatUseIt(Mode mode) throws Exception {
        String line = "mode = '" + mode.label() + "'\n";
        if (mode == Mode.STAR || mode == Mode.LVRI) {
            assertThat(load(line + "drift = 1.5", "mesh0").drift()).isEqualTo(1.5);
            assertThat(load("", "mesh0", "--mode", mode.label(), "--drift", "1.5")
                            .drift())
                    .isEqualTo(1.5);
        } else {
            assertThat(check(line + "drift = 1.5").all()).contains(":2:9: drift means nothing", "star or lvri");
            assertThatThrownBy(() -> load(line, "mesh0", "--drift", "1.5"))
                    .hasMessageContainingAll("--drift means nothing", "star or lvri");
            assertThat(load("drift = 1.5", "mesh0", "--mode", mode.label()).mode())
                    .isEqualTo(mode);
        }
    }

    @Test
    void aDurationMayBeInHours() throws Exception {
        assertThat(load("discovery.route_lifetime = '1h'", "mesh0").constants())
                .isEqualTo(Map.of(Constant.DISCOVERY_ROUTE_LIFETIME, 3_600_000L));
    }

    @Test
    void theShippedFileShowsEveryConstantWithItsDefault() throws Exception {
        String uncommented =
                Files.readString(Path.of("../config/starmesh.toml")).replaceAll("(?m)^#(?=\\S)", "");
        assertThat(load(uncommented).constants())
                .isEqualTo(Arrays.stream(Constant.values())
                        .collect(Collectors.toMap(each -> each, Constant::defaultValue)));
    }

    @Test
    void everyKeyHasItsEffect() throws Exception {
        Config config = load(EVERYTHING);
        assertThat(config.drift()).isInfinite();
        assertThat(config.routerId()).contains(Examples.id(7));
        assertThat(config.port()).isEqualTo(7000);
        assertThat(config.stateDirectory()).isEqualTo(folder.resolve("state"));
        assertThat(config.socket()).hasToString("/run/other.sock");
        assertThat(config.metrics()).isEmpty();
        assertThat(config.announce()).hasToString("[192.0.2.0/24, 2001:db8::/48, 0.0.0.0/0, 10.1.1.1/32]");
        assertThat(config.kernel()).isEqualTo(new Config.KernelSettings(100, 5, 200));
        assertThat(config.keyring().size()).isOne();
        assertThat(config.keyring().acceptsUnsigned()).isTrue();
        assertThat(config.filter()).hasToString("allow [10.0.0.0/8, 0.0.0.0/0 exact] deny [10.9.0.0/16]");
        assertThat(config.redistribute())
                .containsExactly(new RedistributionRule(
                        AddressValues.prefixRule("::/0 exact"), new NamePattern("eth*"), OptionalInt.of(16), 7));
        assertThat(config.interfaces()).hasToString("[wlan*, wg0]");
        assertThat(config.ruleFor("wlan1").type()).contains(LinkType.WIRELESS);
        assertThat(config.ruleFor("wlan1").tuning())
                .isEqualTo(new LinkTuning(Optional.of(new Cost(20)), 1500, 80, OptionalLong.of(5_500_000), 2.5, false));
        assertThat(config.ruleFor("wg0").tuning()).isEqualTo(LinkTuning.DEFAULT);
    }

    @Test
    void flagsOverrideTheFileAndItsSectionsStillTune() throws Exception {
        String flags = "wlan3 --port 9 --table 8 --announce 10.5.0.0/16 --announce ::/0 --deny 10.8.0.0/16 --drift 3"
                + " --accept-unsigned=false --router-id 10.0.0.8 --redistribute 10.7.0.0/16";
        Config config = load(EVERYTHING, flags.split(" ", -1));
        assertThat(config.interfaces()).hasToString("[wlan3]");
        assertThat(config.ruleFor("wlan3").type()).contains(LinkType.WIRELESS);
        assertThat(List.of(config.port(), config.drift(), config.routerId(), config.kernel()))
                .containsExactly(9, 3.0, Optional.of(Examples.id(8)), new Config.KernelSettings(8, 5, 200));
        assertThat(config.announce()).hasToString("[10.5.0.0/16, ::/0]");
        assertThat(config.filter()).hasToString("allow [10.0.0.0/8, 0.0.0.0/0 exact] deny [10.8.0.0/16]");
        assertThat(config.redistribute())
                .containsExactly(RedistributionRule.of(AddressValues.prefixRule("10.7.0.0/16")));
        assertThat(config.keyring().acceptsUnsigned()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "windows-1252", "IBM850"})
    void aFileReadsTheSameHoweverItWasSaved(String encoding) throws Exception {
        Config clean = load(EVERYTHING);
        for (String mark : encoding.startsWith("UTF") ? List.of("", "\ufeff") : List.of("")) {
            for (String lineEnd : List.of("\n", "\r\n", "\r")) {
                Files.write(file, (mark + EVERYTHING.replace("\n", lineEnd)).getBytes(Charset.forName(encoding)));
                assertThat(Shell.source(file).load().config()).isEqualTo(clean);
            }
        }
    }

    @Test
    void letterCaseMattersOnlyInPathsAndInterfaceNames() throws Exception {
        String shouted = EVERYTHING.toUpperCase(Locale.ROOT);
        for (String kept : List.of("\"state\"", "/run/other.sock", "\"keys\"", "eth*", "wlan*", "wg0")) {
            shouted = shouted.replace(kept.toUpperCase(Locale.ROOT), kept);
        }
        assertThat(load(shouted)).isEqualTo(load(EVERYTHING));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            prot = 1                                        | 1:1  | did you mean 'port'
            mode = "stra"                                   | 1:8  | did you mean 'star'
            mode = star                                     | 1:8  | mode = "star"
            mode = “star”                                   | 1:8  | curly quotes
            port = 65536                                    | 1:8  | from 1 to 65535
            port = "80"                                     | 1:8  | without quotes
            port = 1~Port = 2                               | 2:1  | set twice
            port = 1~port = 2                               | 2:1  | keep one
            drift = nan                                     | 1:9  | from 1 up
            mode = "star-ora"~drift = 2                     | 2:9  | means nothing
            router_id = "010.0.0.1"                         | 1:13 | like an IPv4 address
            announce = ["::/0", "10.0.0.1/24"]              | 1:21 | write 10.0.0.0/24
            announce = ["10.0.0.0/33"]                      | 1:13 | from 0 to 32
            announce = ["localhost"]                        | 1:13 | in numbers
            announce = ["::ffff:10.0.0.1"]                  | 1:13 | in numbers
            announce = ["224.0.0.0/8"]                      | 1:13 | announce unicast
            announce = "10.0.0.0/8"                         | 1:12 | in brackets
            metrics = "host.invalid:80"                     | 1:11 | not looked up
            key_file = "keys"                               | 1:1  | belongs under [security]
            table = 1                                       | 1:1  | under [kernel] or under [[redistribute]]
            [kernel]~port = 1                               | 2:1  | above the first section
            [kernel]~protocol = 16                          | 2:12 | dhcp
            [kernel]~table = 255                            | 2:9  | choose another
            [security]~key_file = "absent"                  | 2:12 | No such file
            [filter]~deny = ["::/0 only"]                   | 2:9  | '::/0 exact'
            [filter]~deny = ["::/0 le 48"]                  | 2:9  | '::/0 length A-B'
            [filter]~deny = ["::/0 length 64-48"]           | 2:9  | shorter length first
            [export]~deny = ["10.0.0.0/8 length 24-33"]     | 2:9  | length 8-32
            [export]~allow = ["::/0 from fd00::/8 exact"]   | 2:10 | '::/0 exact from fd00::/8'
            anycast = ["10.0.0.0/8 from 10.0.0.0/8"]        | 1:12 | only IPv6
            anycast = ["::/0 from"]                         | 1:12 | ::/0 from 2001:db8::/48
            [[announcers]]~prefix = "::/0 exact"            | 1:1  | routers = ["10.0.0.1"]
            [[announcers]]~prefix = "::1"~routers = ["gw"]  | 3:12 | like an IPv4 address
            [[announcer]]                                   | 1:1  | [[announcers]]
            [[redistribute]]~prefix = "::/0"~metric = 5     | 3:1  | did you mean 'cost'
            [[redistribute]]~prefix = "::/0"~from = "::1"   | 3:1  | exact from 2001:db8::/48
            [interface]~name = "a"                          | 1:1  | [[interface]]
            [[interface]]~cost = 1                          | 1:1  | name = "wlan*"
            [[interface]]~name = "a"~type = "wirless"       | 3:8  | did you mean 'wireless'
            [[interface]]~name = "a"~hello_interval = 20    | 3:18 | with the unit
            [[interface]]~name = "a"~probe_interval = "1ms" | 3:18 | from 10ms to 5s
            [[interface]]~name = "a"~speed = "5 MB/s"       | 3:9  | Mbit/s
            [[interface]]~name = "a"~cost_factor = 0.5      | 3:15 | from 1 to 1000
            [[interface]]~name = "a"~measure_speed = "no"   | 3:17 | true or false
            [[redistribute]]~prefix = "::/0"~protocol = 143 | 3:12 | own routes
            a = [[[[[[[[[[[[1]]]]]]]]]]]]                   | 1:14 | more than 8 levels
            version = 2~novelty = 1                         | 1:11 | upgrade starmesh
            """)
    void aMistakeHasItsPlaceAndASuggestion(String text, String place, String suggestion) throws IOException {
        Shell check = check(text.replace('~', '\n'));
        assertThat(check.status()).isOne();
        assertThat(check.errors()).hasSize(2);
        assertThat(check.errors().get(0)).startsWith(file + ":" + place + ": ").contains(suggestion);
    }

    @Test
    void allMistakesAreReportedTogetherAndInOrder() throws IOException {
        Files.writeString(folder.resolve("keys"), "\nabc\n");
        assertThat(check("port = 0\nmode = = \ndirft = 1\n[security]\nkey_file = \"keys\"")
                        .errors())
                .map(line -> line.replace(folder + "/", "").replaceAll(":\\d+: .*", ""))
                .containsExactly(
                        "keys:2",
                        "starmesh.toml:1",
                        "starmesh.toml:2",
                        "starmesh.toml:3",
                        "starmesh: the configuration has 4 mistakes; see above");
    }

    @Test
    void aLegacyCodePageInAValueIsNamed() throws IOException {
        Files.writeString(file, "state_dir = \"/var/café\"", ISO_8859_1);
        assertThat(Shell.run("check-config", file).all()).contains(":1:13: this is not UTF-8");
    }

    @Test
    void theWrongKindOfFileIsRefused() throws IOException {
        assertThat(check("#".repeat(ConfigFile.MAX_BYTES)).status()).isZero();
        assertThat(check("#".repeat(ConfigFile.MAX_BYTES + 1)).all()).contains("limit of 256 KB");
        assertThat(check("some prose\n".repeat(20_000)).errors()).hasSize(100 + 1);
        assertThat(check("a = " + "[".repeat(100_000)).all()).contains("more than 8 levels");
        try (InputStream binary = Config.class.getResourceAsStream("Config.class")) {
            assertThat(Shell.run("check-config", Files.write(file, binary.readAllBytes()))
                            .all())
                    .contains("is not text");
        }
        assertThat(Shell.run("check-config", folder).all()).contains("not a regular file");
    }

    @Test
    void damageNeverDoesMoreThanNameMistakes() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        String pieces = "\"'[]{}=.,#\\\n -_:/0e9";
        for (int round = 0; round < 400; round++) {
            StringBuilder text = new StringBuilder(EVERYTHING);
            for (int i = 0; i < 3; i++) {
                text.setCharAt(random.nextInt(text.length()), pieces.charAt(random.nextInt(pieces.length())));
            }
            Shell check = check(text.substring(0, random.nextInt(text.length())));
            assertThat(check.all()).as("%s", text).containsAnyOf(" is valid: ", "the configuration has ");
        }
    }

    @Test
    void anAllowRuleThatADenyRuleAlwaysBeatsDrawsAWarning() throws IOException {
        String filter = "[export]\nallow = ['10.0.0.0/8 length 16-24']\ndeny = ['10.0.0.0/8%s']";

        assertThat(check(filter.formatted("")).errors())
                .singleElement()
                .asString()
                .contains(":2:9: ", "allows nothing");
        assertThat(check(filter.formatted(" length 24-32")).errors()).isEmpty();
    }

    @Test
    void whatWorksButIsUnlikelyToBeMeantDrawsAWarning() throws IOException {
        Shell check = check("metrics = \"0.0.0.0:9\"\n[[interface]]\nname = \"w*\"\n[[interface]]\nname = \"wg*\"");
        assertThat(check.status()).isZero();
        assertThat(check.errors())
                .satisfiesExactly(
                        shadowed -> assertThat(shadowed).contains(":5:8: this section never applies"),
                        exposed -> assertThat(exposed).contains("metrics are served on 0.0.0.0"));
    }

    @Test
    void theDefaultFileMayBeAbsentButANamedOneMayNot() throws Exception {
        assertThat(Shell.source(file, "mesh0").load().config().port()).isEqualTo(Config.DEFAULT_PORT);
        assertThatThrownBy(Shell.source(Shell.NO_FILE, "mesh0", "--config", file.toString())::load)
                .hasMessageContaining("No such file");
    }

    @Test
    void aClientFindsTheSocketEvenInABrokenFile() throws IOException {
        Files.writeString(file, "socket = \"here\"\nport = = 1");
        assertThat(Shell.run("reload", "--config", file).all())
                .contains("no daemon is running at " + folder.resolve("here"));
    }

    @Test
    void theShippedFilesAreValid() throws Exception {
        try (Stream<Path> files = Files.list(Path.of("../config"))) {
            List<Path> shipped =
                    files.filter(each -> each.toString().endsWith(".toml")).toList();
            assertThat(shipped).hasSizeGreaterThanOrEqualTo(4);
            for (Path example : shipped) {
                assertThat(check(Files.readString(example)).errors())
                        .as("%s", example)
                        .isEmpty();
            }
        }
    }

    @Test
    void theDefaultFileChangesNothingAndWithTheManualShowsEveryKey() throws Exception {
        String shipped = Files.readString(Path.of("../config/starmesh.toml"));
        assertThat(load(shipped, "mesh0")).isEqualTo(load("", "mesh0"));
        String uncommented = shipped.replaceAll("(?m)^#(?=\\S)", "");
        assertThat(check(uncommented).errors()).isEmpty();
        String manual = GeneratedPagesTest.manual();
        for (String key : DaemonSettings.sections().stream()
                .flatMap(each -> ConfigFile.keysOf(each).stream())
                .toList()) {
            assertThat(uncommented).containsPattern("(?m)^\\[*" + key + "\\b");
            assertThat(manual).containsPattern("`\\[*" + key + "]*`");
        }
    }
}
