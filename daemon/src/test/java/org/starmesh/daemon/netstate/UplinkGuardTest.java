package org.starmesh.daemon.netstate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.netstate.UplinkGuard.Gateway;
import org.starmesh.daemon.netstate.UplinkGuard.Subnet;
import org.starmesh.daemon.netstate.UplinkGuard.Use;

class UplinkGuardTest {
    private static final Subnet UPLINK = new Subnet(prefix(0x0a000000, 8), Use.PROTECTED, "eth0");
    private static final Gateway GATEWAY = new Gateway(Address.ipv4(0x0a000001), "eth0", 8);

    private static Prefix prefix(int bits, int length) {
        return new Prefix(Address.ipv4(bits), length);
    }

    @Test
    void whatCannotChangeAnAnswerLeavesTheGuardEqual() {
        Subnet mesh = new Subnet(prefix(0xac100000, 16), Use.MESH, "mesh0");

        assertThat(UplinkGuard.of(List.of(mesh, UPLINK), List.of(GATEWAY)))
                .isEqualTo(UplinkGuard.of(List.of(UPLINK), List.of()));
    }

    @Test
    void theGatewayIsProtectedInASubnetThatTheMeshHasToo() {
        Subnet mesh = new Subnet(UPLINK.prefix(), Use.MESH, "mesh0");
        UplinkGuard guard = UplinkGuard.of(List.of(UPLINK, mesh), List.of(GATEWAY));

        assertThat(guard.objection(prefix(0x0a000002, 32))).isEmpty();
        assertThat(guard.objection(Prefix.host(GATEWAY.address()))).isPresent();
    }

    @Test
    void aLanInsideAnUplinksSubnetLetsClientsRoamButHoldsNoMeshPrefix() {
        Subnet lan = new Subnet(prefix(0x0a010200, 24), Use.CLIENTS, "lan0");
        UplinkGuard guard = UplinkGuard.of(List.of(UPLINK, lan), List.of(GATEWAY));

        assertThat(guard.objection(prefix(0x0a010232, 32))).isEmpty();
        assertThat(guard.objection(prefix(0x0a010332, 32))).isPresent();
        assertThat(guard.objection(lan.prefix())).isPresent();
        assertThat(guard.objectionToMeshPrefix(prefix(0x0a010200, 25))).isPresent();
    }
}
