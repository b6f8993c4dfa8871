package org.starmesh.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.daemon.cli.Cli;
import org.starmesh.text.Log;
import org.starmesh.text.command.ExitStatus;

class SimCommandTest {
    private static final String ROOFS = """
            seconds = 40
            warmup = 10

            [[link]]
            between = ["church", "<b>school</b>"]
            [[link]]
            between = ["<b>school</b>", "farm"]
            delivery = [0.9, 0.8]
            [[link]]
            between = ["church", "mill"]

            [[traffic]]
            from = "mill"
            to = "farm"

            [[failure]]
            node = "<b>school</b>"
            at = 20
            """;

    @TempDir
    Path folder;

    private final List<String> errors = new ArrayList<>();
    private int status;

    private String sim(String line) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        status = new Cli(new PrintStream(out, true, UTF_8), new Log(errors::add), Shell.NO_FILE)
                .execute(("sim " + line).split(" ", -1));
        return out.toString(UTF_8);
    }

    private Path saved(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    @Test
    void fourFlagsAreEnoughAndGiveTheSameBytesAgain() {
        String line = "--mode STAR --nodes 12 --seconds 30 --seed 5 --json";
        String json = sim(line);

        assertThat(status).isZero();
        assertThat(json)
                .hasLineCount(1)
                .startsWith("{\"version\":1,")
                .contains("\"seed\":5,\"nodes\":12,\"seconds\":30,");
        for (String key : List.of(
                "updates",
                "control_packets",
                "control_bytes",
                "delivered_percent",
                "link_changes",
                "stretch",
                "delay_p50_ms",
                "delay_p99_ms",
                "looped_packets")) {
            assertThat(json).containsPattern("\"" + key + "\":[\\d.]+,");
        }
        assertThat(sim(line)).isEqualTo(json);
        assertThat(sim("--mode flood,star --nodes 12 --seconds 30 --seed 4-5 --json")
                        .lines())
                .hasSize(4)
                .endsWith(json.strip());
    }

    @ParameterizedTest
    @ValueSource(strings = {"star", "lvri"})
    void theDriftReachesEachModeThatUsesIt(String mode) throws IOException {
        String brief = " --mode " + mode + " --nodes 12 --speed 10 --seconds 20 --warmup 5 --json";
        String byFlag = sim("--drift 1,off" + brief);
        assertThat(status).as("%s", errors).isZero();
        String byFile = sim(saved("drift.toml", "drift = [1, \"off\"]") + brief);

        List<Integer> updates = updatesIn(byFlag);
        assertThat(updates).hasSize(2).isEqualTo(updatesIn(byFile));
        assertThat(updates.get(0)).isGreaterThan(updates.get(1));
    }

    private static List<Integer> updatesIn(String json) {
        return Pattern.compile("\"updates\":(\\d+)")
                .matcher(json)
                .results()
                .map(found -> Integer.valueOf(found.group(1)))
                .toList();
    }

    @Test
    void severalSeedsGiveIntervalsAndSeveralValuesRows() {
        assertThat(sim("--mode star,dst --nodes 8 --seconds 20 --seed 1-3"))
                .contains("8 nodes, 20 s, 3 seeds")
                .containsPattern("control_bytes +\\d+ ±\\d+ +\\d+ ±\\d+\n");
        assertThat(sim("--nodes 8 --seconds 20 --speed 0,5-10 --flows 0,2"))
                .containsPattern("speed +flows +mode +link_changes")
                .containsPattern("\n0 +0 +star +0 +0 .* - +- +-\n")
                .containsPattern("\n5-10 +2 +star +[1-9]");
    }

    @Test
    void aRepeatedValueIsRunOnceAndAColumnWithoutFiguresIsLeftOut() {
        assertThat(sim("--nodes 3 --seconds 1 --warmup 0 --destinations 1,any,1,ANY --json"))
                .hasLineCount(2);
        assertThat(sim("--nodes 3,4 --seconds 1 --warmup 0 --flows 0"))
                .contains("updates")
                .doesNotContain("stretch");
    }

    @Test
    void aLabelNamesANodeOnlyIfNoOtherHasItAndANewNodeIsAnnounced() throws IOException {
        Path map = saved("mesh.json", """
                {"type": "NetworkGraph", "links": [], "nodes": [{"id": "a", "label": "OpenWrt"},
                  {"id": "b", "label": "OpenWrt"}, {"id": "c", "label": "church"}, {"id": "d", "label": "a"}]}
                """);
        String brief = " --seconds 2 --warmup 0";

        assertThat(sim(map + brief + " --fail Church@1 --fail a@1"))
                .contains("node church at 1 s", "node OpenWrt (a) at 1 s");
        assertThat(sim(map + brief + " --fail openwrt@1")).isEmpty();
        sim(saved("more.toml", "topology = 'mesh.json'\n[[link]]\nbetween = ['a', 'chruch']") + brief);
        assertThat(errors)
                .satisfiesExactly(
                        first -> assertThat(first).contains("--fail: several nodes are called 'openwrt'"),
                        second -> assertThat(second).endsWith("adds 1 node to the map: 'chruch'"));
    }

    @Test
    void manyFailuresInManyRunsAreRefused() {
        assertThat(sim("--seed 1-10000" + " --fail 1@1".repeat(100))).isEmpty();
        assertThat(errors).singleElement().asString().contains("over 1000000 failures");
    }

    @Test
    void theReportLeadsWithTheFailuresAndExplainsTheirLines() throws IOException {
        Path report = folder.resolve("report.html");
        sim(saved("roofs.toml", ROOFS) + " --report " + report);

        assertThat(Files.readString(report)).containsSubsequence("<h2>Failures", "a failure</span>", "<figure>");
    }

    @Test
    void anOperatorLearnsWhoIsCutOff() throws IOException {
        Path roofs = saved("roofs.toml", ROOFS);

        assertThat(sim(roofs.toString()))
                .containsPattern("node <b>school</b> at 20 s +star +0.00 +1 node")
                .contains("from 20 s to the end of the run at 40 s: farm")
                .containsPattern("mill to farm +star +[45]\\d\\.\\d +50.0");
        assertThat(sim(roofs + " --fail MILL,church@5-10 --json"))
                .contains("{\"nodes\":[\"mill\",\"church\"],\"at_s\":5,")
                .contains("\"reachable_percent\":37.50");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", " --mode all --seed 1-2", " --loss 0,0.1 --rate 1,2,4", " --flows 0"})
    void theReportHasPlotsAndNamesStayText(String more) throws Exception {
        Path report = folder.resolve("report.html");
        sim(saved("<i>.toml", ROOFS) + " --report " + report + more);
        String page = Files.readString(report);

        assertThat(page)
                .contains("&lt;b&gt;school", "&lt;i&gt;.toml", "<polyline")
                .doesNotContain("<b>", "<i>", "NaN", "http:", "<script");
        for (Matcher plot = Pattern.compile("(?s)<svg.*?</svg>").matcher(page); plot.find(); ) {
            assertThat(DocumentBuilderFactory.newInstance()
                            .newDocumentBuilder()
                            .parse(new ByteArrayInputStream(plot.group().getBytes(UTF_8)))
                            .getDocumentElement()
                            .hasChildNodes())
                    .isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple", "WiFi"})
    void aLinkMayHaveItsOwnDelay(String model) throws IOException {
        Path far = saved("far.toml", """
                seconds = 10
                radio.model = "%s"
                link = [{between = ["a", "b"], delay = "300ms", mbit = 2}]
                traffic = [{from = "a", to = "b"}]
                """.formatted(model));

        assertThat(sim(far + " --json")).as(errors.toString()).containsPattern("\"delay_p50_ms\":30[0-9][.,]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            delivery = 0.7 | "reachable_percent":100.00
            delay = 300    | is over 10 s
            mbit = 0.0192  | no rate below 1 Mbit/s
            """)
    void aLinkUnderWifiIsTakenAsMeantOrRefused(String key, String outcome) throws IOException {
        Path pair = saved("pair.toml", """
                seconds = 10
                link = [{between = ["a", "b"], %s}]
                traffic = [{from = "a", to = "b"}]
                radio.model = "wifi"
                """.formatted(key));

        assertThat(sim(pair + " --json") + errors).contains(outcome);
    }

    @Test
    @Tag("slow")
    void everyScenarioOfThePapersRunsByNameAndAsAFile() throws IOException {
        List<String> names =
                sim("--list").lines().map(line -> line.split(" ", 2)[0]).toList();
        assertThat(names.stream().map(name -> name.split("-", 2)[0]).distinct())
                .containsExactly("star", "dst", "nsr", "lvri", "stara");

        for (String name : names) {
            String brief =
                    " --nodes 6 --pause 0 --flows 2 --json --seconds " + (name.equals("star-failure") ? 901 : 210);
            String byName = sim(name + brief);
            Path copy = saved(name + ".toml", sim("--show " + name));

            assertThat(byName).as(errors.toString()).containsPattern("\"sent_packets\":[1-9]");
            assertThat(sim(copy + brief).replace(copy.toString(), name)).isEqualTo(byName);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --mode flod                  | did you mean 'flood'?
            --nodes 1                    | --nodes: '1' is not a number of nodes
            --nodes 5001                 | from 2 to 5000
            --seconds 0                  | '0' is out of range; give a duration from 1s to 7d
            --seconds 1week              | '1week' is not a duration
            --seed 9-3                   | is not a seed
            --seed 1-9000 --mode all     | over 10000 runs
            --speed 0-20                 | never arrives
            --speed 5-1                  | runs backwards
            --loss 10                    | from 0 to 1
            --rate 100000                | over 50000000 packets
            --mode dst --drift 3         | means nothing in mode dst
            --fail 3                     | NODE@SECONDS
            --fail 50@10                 | no node is called '50'
            --fail 3@300                 | the run is over at 300 s
            --fail 3@9-9                 | does not end after it begins
            --fail 3@1-2min              | give both ends a unit
            --seed 1-9000,10001-19000    | over 10000 seeds
            --list --json                | --list runs nothing
            --show star-hub --seed 3     | --show runs nothing
            --report scenario.toml       | end it with .html
            --report /nowhere/page.html  | cannot write
            star-update                  | did you mean 'star-updates'?
            missing.toml                 | No such file
            """)
    void aMistakeIsNamedBeforeAnythingRuns(String line, String message) {
        assertThat(sim(line)).isEmpty();
        assertThat(status).isEqualTo(ExitStatus.MISUSED);
        assertThat(errors).singleElement().asString().contains(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            seconds = 40          | secnds = 40            | roofs.toml:1:1: unknown key 'secnds'; did you mean 'seconds'?
            seconds = 40          | version = 2            | upgrade starmesh
            warmup = 10           | loss = 0.1             | 'loss' belongs under [radio]
            warmup = 10           | nodes = 10             | roofs.toml:2:9: nodes is for random waypoint
            warmup = 10           | radio.range = 10       | roofs.toml:2:15: range means nothing on a map
            warmup = 10           | radio.edge_loss = 0.5  | roofs.toml:2:19: edge_loss means nothing on a map
            warmup = 10           | radio.model = "lora"   | roofs.toml:2:15: 'lora' is no radio model
            warmup = 10           | radio = {model = "wifi", mbit = 2} | the wifi model decides 'mbit' itself
            warmup = 10           | seeds = ["1-9000", "10001-19000"] | roofs.toml:2:9: that is over 10000 seeds
            warmup = 10           | movement = "m.tcl"     | exclude each other
            warmup = 10           | topology = "gone.json" | roofs.toml:2:12: cannot read the map
            [0.9, 0.8]            | 90                     | roofs.toml:8:12: '90' is not a share
            ["church", "mill"]    | ["church"]             | roofs.toml:10:11: a link joins two nodes
            to = "farm"           | to = "fram"            | roofs.toml:14:6: no node is called 'fram'; did you mean 'farm'?
            to = "farm"           | to = "mill"            | from a node to itself
            at = 20               | until = 20             | has no at
            node = "<b>school</b>" | between = ["mill", "farm"] | 'mill' and 'farm' have no link
            """)
    void aMistakeInAScenarioHasItsLine(String right, String wrong, String message) throws IOException {
        assertThat(sim(saved("roofs.toml", ROOFS.replace(right, wrong)).toString()))
                .isEmpty();
        assertThat(status).isEqualTo(ExitStatus.MISUSED);
        assertThat(String.join("\n", errors)).contains(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE"})
    void eachKindOfFileIsKnownByItsContentAndMayComeFromWindows(String encoding) throws IOException {
        String map = """
                {"type": "NetworkGraph", "nodes": [{"id": "a"}, {"id": "b"}],
                 "links": [{"source": "a", "target": "b", "cost": 1}]}
                """;
        String moves = """
                $node_(0) set X_ 0
                $node_(0) set Y_ 0
                $node_(1) set X_ 9
                $node_(1) set Y_ 0
                $ns_ at 7.0 "$node_(1) setdest 0 0 1"
                """;
        for (String text : List.of(ROOFS, map, moves)) {
            Path file = saved("input", text);
            String clean = sim(file + " --json --flows 1");
            Files.writeString(file, "\uFEFF" + text.replace("\n", "\r\n"), Charset.forName(encoding));

            assertThat(sim(file + " --json --flows 1"))
                    .containsPattern("\"delivered_packets\":[1-9]")
                    .isEqualTo(clean);
        }
    }
}
