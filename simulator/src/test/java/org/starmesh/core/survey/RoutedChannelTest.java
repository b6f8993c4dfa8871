package org.starmesh.core.survey;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.starmesh.core.DropReason;
import org.starmesh.core.Event;
import org.starmesh.core.modes.DatagramText;
import org.starmesh.core.wire.ByteReader;
import org.starmesh.sim.fixture.Datagrams;
import org.starmesh.sim.fixture.Keys;
import org.starmesh.sim.fixture.Meshes;
import org.starmesh.sim.fixture.Questions;
import org.starmesh.sim.fixture.TestNetwork;

/** Node 1 of four in a line drops nothing but is never asked, so nodes 2 and 3 are reached by routed datagrams. */
class RoutedChannelTest {
    private final TestNetwork network = Questions.named(Keys.keyed(Meshes.line(4, 1), Keys.key(1)));
    private final List<Event> routedToNode2 = new ArrayList<>();

    @BeforeEach
    void surveyAcrossANodeThatRelaysNoQuestion() {
        Meshes.settled(network);
        network.node(1)
                .filterEvents(event ->
                        event instanceof Event.Datagram datagram && isOfWave(datagram.payload()) ? null : event);
        network.node(2).filterEvents(event -> {
            if (event instanceof Event.Routed) {
                routedToNode2.add(event);
            }
            return event;
        });
        assertThat(Questions.survey(network, 0).answers()).hasSize(3);
        network.node(2).filterEvents(event -> event);
        assertThat(routedToNode2).isNotEmpty();
    }

    private static boolean isOfWave(ByteBuffer payload) {
        return DatagramText.describe(payload).stream().anyMatch(line -> line.startsWith("wave "));
    }

    private long dropped(DropReason reason) {
        return network.node(2).status().counters().dropped().get(reason);
    }

    @ParameterizedTest
    @ValueSource(ints = {16, 40, 70, 130, 1000})
    void aReplayStartsNoWaveHoweverLateItComes(int seconds) {
        network.runFor(1000L * seconds);
        List<ByteBuffer> sent = Datagrams.recordFrom(network, 2);
        for (int round = 0; round < 100; round++) {
            routedToNode2.forEach(network.node(2)::handle);
            network.runFor(10);
        }
        network.runFor(5000);

        assertThat(sent).filteredOn(each -> !Event.Routed.isOne(each)).noneMatch(RoutedChannelTest::isOfWave);
        assertThat(sent).filteredOn(each -> !isOfWave(each)).hasSizeLessThan(20);
    }

    @Test
    void aDatagramThatIsChangedOrUnsignedIsDropped() {
        byte[] genuine = ByteReader.copyOf(((Event.Routed) routedToNode2.get(0)).payload());
        byte[] changed = genuine.clone();
        changed[20]++;

        network.node(2).handle(new Event.Routed(ByteBuffer.wrap(changed)));
        network.node(2).handle(new Event.Routed(ByteBuffer.wrap(Arrays.copyOf(genuine, genuine.length - 18))));

        assertThat(dropped(DropReason.WRONG_KEY)).isOne();
        assertThat(dropped(DropReason.UNSIGNED)).isOne();
    }

    @Test
    void aDatagramForAnotherRouterGetsNoReply() {
        List<ByteBuffer> sent = Datagrams.recordFrom(network, 3);
        network.runFor(1000);
        sent.clear();
        routedToNode2.forEach(network.node(3)::handle);
        network.runFor(1000);

        assertThat(sent).noneMatch(Event.Routed::isOne);
    }
}
