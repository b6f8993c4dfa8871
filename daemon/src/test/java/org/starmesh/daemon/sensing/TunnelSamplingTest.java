package org.starmesh.daemon.sensing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Event;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;

/** A link without ARP and with the peers 2 and 3. Hosts 64 to 127 lie behind peer 3. */
class TunnelSamplingTest extends OnACable {
    private static final Prefix BEHIND_THREE = new Prefix(host(64).address(), 26);

    @BeforeEach
    void makeAHub() throws Exception {
        cable.shell("ip link set near arp off; ip route add 10.0.0.0/24 dev near");
        sensors.interfaceUp(cable.link("near"), List.of(inet(NEAR)));
        sensors.useRoutes(
                prefix -> Optional.of(Route.via(prefix, host(3))).filter(_route -> prefix.equals(BEHIND_THREE)));
        sensors.peerUp(host(2));
        sensors.peerUp(host(3));
    }

    @Test
    void dataIsAscribedToAPeerByItsAddressOrByARoute() throws Exception {
        cable.shell("for host in 200 70; do ping -c1 -W0.01 10.0.0.$host || true; done");
        await(new Event.DataSent(host(3)));
        assertThat(events).hasSize(1);

        data(2, 1);
        await(dataFrom(2));
        data(100, 1);
        await(dataFrom(3));
    }

    @Test
    void aBusyAddressIsMutedForOnePeriodAndHidesNoOtherPeer() throws Exception {
        data(2, 10);
        await(dataFrom(2));
        drain();
        data(2, 500);
        data(3, 1);
        await(dataFrom(3));
        assertThat(events).filteredOn(dataFrom(2)::equals).hasSize(1);

        events.clear();
        now += Event.DATA_SAMPLE_MILLIS;
        sensors.runDue();
        data(2, 1);
        await(dataFrom(2));
    }
}
