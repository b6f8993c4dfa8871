package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.Peer;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.sys.Poller;
import org.starmesh.kernel.wifi.Station;

class StationReaderTest {
    private static final NetDevice RADIO =
            new NetDevice(1, "wlan0", 0, 1500, Optional.empty(), 1, Optional.empty(), OptionalInt.empty());

    private static Peer peer(int number) {
        return new Peer("wlan0", Address.ipv4(number));
    }

    private static Station station(MacAddress mac) {
        OptionalLong none = OptionalLong.empty();
        return new Station(mac, OptionalLong.of(mac.bits()), none, none, none, OptionalInt.empty(), none, none);
    }

    /** The firmware answers only when the test lets it, so a call that waited for it would never return. */
    @Test
    @Timeout(60)
    void aStuckFirmwareHoldsUpNoCallAndGetsNoSecondRequest() throws Exception {
        Semaphore asked = new Semaphore(0);
        Semaphore mayAnswer = new Semaphore(0);
        Queue<Event> events = new ArrayDeque<>();
        try (Poller poller = Poller.open();
                StationReader reader = new StationReader((link, mac) -> {
                    asked.release();
                    mayAnswer.acquireUninterruptibly();
                    return Optional.of(station(mac));
                })) {
            reader.ask(peer(1), RADIO, new MacAddress(1));
            asked.acquire();
            for (int again = 0; again < 1000; again++) {
                reader.ask(peer(2), RADIO, new MacAddress(2));
                reader.deliver(events, trouble -> {});
            }
            assertThat(events).isEmpty();
            assertThat(asked.availablePermits()).isZero();

            mayAnswer.release(1000);
            while (events.size() < 2) {
                poller.await(new int[] {reader.descriptor()}, -1);
                reader.deliver(events, trouble -> {});
            }

            assertThat(events)
                    .extracting(event -> ((Event.StationRead) event).peer())
                    .containsExactly(peer(1), peer(2));
            assertThat(asked.availablePermits()).isEqualTo(1);
        }
    }
}
