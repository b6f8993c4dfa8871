package org.starmesh.sim.radio;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.modes.Mode;
import org.starmesh.sim.fixture.BulkTransfer;
import org.starmesh.sim.fixture.TestNetwork;
import org.starmesh.sim.fixture.WifiField;
import org.starmesh.sim.network.Medium;
import org.starmesh.sim.network.TestNode;
import org.starmesh.sim.scenario.Fading;
import org.starmesh.sim.scenario.RadioSettings;

class WifiMediumTest {
    private static final int FRAMES = 2000;

    @ParameterizedTest
    @ValueSource(doubles = {30, 130, 175, 240})
    void eachBroadcastFadesByItself(double metres) {
        double expected = 100 * Fading.deliveryAt(metres / RadioSettings.WIFI.range());

        assertThat(percentHeardInTheMiddle(false, 0, metres, 10_000)).isBetween(expected - 4, expected + 4);
    }

    @Test
    void hiddenNodesCollideWhereNodesThatHearEachOtherTakeTurns() {
        assertThat(percentHeardInTheMiddle(true, 0, 40, 80)).isGreaterThan(75);
        assertThat(percentHeardInTheMiddle(true, 0, 125, 250)).isLessThan(55);
    }

    @Test
    void theUnicastRateAdaptsToTheDistance() {
        assertThat(megabitsOver(30)).isBetween(14.0, 22.0);
        assertThat(megabitsOver(100)).isBetween(5.0, 11.0);
        assertThat(megabitsOver(150)).isBetween(1.0, 4.5);
    }

    /** Three radios on a line, without routers. The first broadcasts, and the last may too. */
    private static double percentHeardInTheMiddle(boolean lastSendsToo, double... metres) {
        TestNetwork network = new TestNetwork(3, 1);
        Medium wifi = network.useRadios(RadioSettings.WIFI);
        WifiField.join(
                network,
                Arrays.stream(metres).mapToObj(x -> new WifiField.Place(x, 0)).toList());
        int[] heard = {0};
        for (int frame = 0; frame < FRAMES; frame++) {
            wifi.broadcast(
                    network.node(0).interfaceNamed(TestNode.RADIO),
                    500,
                    at -> heard[0] += at.to.node.index == 1 ? 1 : 0);
            if (lastSendsToo) {
                wifi.broadcast(network.node(2).interfaceNamed(TestNode.RADIO), 500, _at -> {});
            }
            network.runFor(20);
        }
        return 100.0 * heard[0] / FRAMES;
    }

    private static double megabitsOver(double metres) {
        WifiField field = new WifiField(Mode.STAR, 2, 1);
        field.put(List.of(new WifiField.Place(0, 0), new WifiField.Place(metres, 0)));
        field.network.runFor(30_000);
        BulkTransfer transfer = new BulkTransfer(field.network, 0, 1);
        field.network.runFor(10_000);
        return transfer.bits() / 1e7;
    }
}
