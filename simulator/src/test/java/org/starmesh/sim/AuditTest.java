package org.starmesh.sim;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;

class AuditTest {
    @Test
    void theAuditSeesLoopsBlackHolesGhostsAndDetours() {
        Network network = Meshes.settled(Meshes.ring(5, 1));
        Prefix two = Prefix.host(network.node(2).address());
        network.node(0)
                .table()
                .put(two, Route.via(two, new Peer(Node.RADIO, network.node(4).address())));
        assertThat(Audit.fault(network)).isEmpty();
        assertThat(Audit.faultOrDetour(network).orElseThrow()).contains("cost 48 where 32");

        network.node(4)
                .table()
                .put(two, Route.via(two, new Peer(Node.RADIO, network.node(0).address())));
        assertThat(Audit.fault(network).orElseThrow()).contains("loop");

        network.node(4).table().remove(two);
        assertThat(Audit.fault(network).orElseThrow()).contains("no route");

        network.node(1).powerOff();
        assertThat(Audit.fault(network).orElseThrow()).contains("unreachable");
    }
}
