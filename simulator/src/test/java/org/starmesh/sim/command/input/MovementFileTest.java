package org.starmesh.sim.command.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.starmesh.sim.scenario.Leg;
import org.starmesh.sim.scenario.NodeLayout;
import org.starmesh.text.Failure;

class MovementFileTest {
    private static final String SETDEST = """
            #
            # nodes: 2, pause: 2.00, max speed: 20.00, max x: 500.00, max y: 500.00
            #
            $node_(0) set X_ 10.500000000000
            $node_(0) set Y_ 20.000000000000
            $node_(0) set Z_ 0.000000000000
            $node_(1) set X_ 30.000000000000
            $node_(1) set Y_ 40.000000000000
            $god_ set-dist 0 1 16777215
            $ns_ at 2.000000000000 "$node_(1) setdest 100.000000000000 200.000000000000 5.250000000000"
            $ns_ at 3.500000000000 "$god_ set-dist 0 1 1"
            $ns_ at 9.000000000000 "$node_(1) setdest 100.000000000000 200.000000000000 0.000000000000"
            """;

    private static NodeLayout.Recorded read(String text) throws Failure {
        return MovementFile.read(Path.of("moves"), text);
    }

    @Test
    void setdestAndBonnMotionSayTheSameInTheirOwnWays() throws Failure {
        NodeLayout.Recorded moves = read(SETDEST);

        assertThat(moves.legs())
                .containsExactly(
                        List.of(Leg.jump(0, 10.5, 20)),
                        List.of(Leg.jump(0, 30, 40), new Leg(2, 100, 200, 5.25), new Leg(9, 100, 200, 0)));
        assertThat(read("""
                $node_(1) set X_ 30.0
                $node_(1) set Y_ 4.0E1
                $ns_ at 9.0 "$node_(1) setdest 100.0 200.0 0.0"
                # $ns_ at 5.0 "$node_(1) setdest 1.0 2.0 0.0"
                \t$NS_ at 2.0 "$node_(1)  setdest 100.0 200.0 525.0E-2" ;# out of order
                $node_(0) set X_ 10.5
                $node_(0) set Y_ 20.0
                """)).isEqualTo(moves);
    }

    @Test
    void onlyCommandsForTheGodObjectAreIgnored() throws Failure {
        String commented = SETDEST.replace("5.250000000000\"", "5.250000000000\" ;# see $god_");

        assertThat(read("set god_ [God instance]\n" + commented)).isEqualTo(read(SETDEST));
    }

    /** A regular expression that backtracks over the spaces would need minutes for these lines. */
    @Test
    void spacesCostNoMoreThanOtherText() throws Failure {
        String spaces = " ".repeat(900);
        String wide = "$ns_ at 1 \"$node_(0) setdest 1" + spaces + "1 1\"\n";

        assertThat(read(SETDEST + wide.repeat(5000)).legs().get(0)).hasSize(5001);
        for (int i = 0; i < 200; i++) {
            assertThatThrownBy(() -> read("$ns_ at 1 \"" + spaces + "x")).hasMessageContaining("not a place or a move");
        }
    }

    @Test
    void nodesKeepTheirNumbersAsNames() throws Failure {
        assertThat(read(SETDEST.replace("(1)", "(70)")).names()).containsExactly("0", "70");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            X_ 10.500000000000  | X_ 10,5             | :4: '10,5' is not a coordinate
            $node_(1) set Y_    | # Y_                | :7: node 1 has no first place
            at 2.000000000000   | at -2               | :10: '-2' is out of range
            5.250000000000"     | "                   | :10: setdest has 2 values
            5.250000000000"     | -5"                 | :10: '-5' is not a speed
            $god_ set-dist 0 1 16777215 | exec reboot | :9: 'exec reboot' is not a place or a move
            (1)                 | (0)                 | :12: the file ends with fewer than two nodes
            """)
    void aMistakeHasItsLineAndCause(String right, String wrong, String message) {
        assertThatThrownBy(() -> read(SETDEST.replace(right, wrong))).hasMessageStartingWith("moves" + message);
    }
}
