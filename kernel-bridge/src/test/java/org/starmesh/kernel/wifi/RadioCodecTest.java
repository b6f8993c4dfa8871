package org.starmesh.kernel.wifi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.starmesh.kernel.netlink.Damage;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.wifi.RadioInterface.InterfaceType;

class RadioCodecTest {
    private static final int IBSS = 1;
    private static final int STATION = 2;
    private static final int AP = 3;
    private static final int P2P_CLIENT = 8;
    private static final int P2P_DEVICE = 10;

    @Test
    void interfacesReadAsIwReadsThem() throws Exception {
        List<Long> ids = Pattern.compile("wdev (0x\\w+)")
                .matcher(new String(Recordings.resource("interfaces.station"), UTF_8))
                .results()
                .map(each -> Long.decode(each.group(1)))
                .toList();

        assertThat(Recordings.decodeAll("interfaces", RadioCodec::radioInterface))
                .containsExactly(
                        new RadioInterface(ids.get(0), InterfaceType.P2P_DEVICE, false),
                        new RadioInterface(ids.get(1), InterfaceType.IBSS, true),
                        new RadioInterface(ids.get(2), InterfaceType.MESH_POINT, false),
                        new RadioInterface(ids.get(3), InterfaceType.STATION, false));
    }

    @Test
    void theSimulatedRadioAllowsEveryModeBesideAP2pDevice() throws Exception {
        assertThat(Recordings.decodeAll("interfaces", RadioCodec::typesBesideP2p))
                .containsExactly(Set.of(InterfaceType.IBSS, InterfaceType.STATION, InterfaceType.MESH_POINT));
    }

    /** The first combination is one of brcmfmac's. The second has IBSS, but no P2P device. */
    @Test
    void onlyACombinationWithAP2pDeviceCounts() throws Exception {
        NetlinkRequest reply = GenericFamily.request(30, 3, 0);
        reply.sized(() -> {
            reply.int16(120);
            addCombination(reply, STATION, AP, P2P_CLIENT, P2P_DEVICE);
            addCombination(reply, STATION, IBSS);
        });
        NetlinkMessage message = RawNetlink.asReceived(reply);

        assertThat(RadioCodec.typesBesideP2p(message)).contains(Set.of(InterfaceType.STATION));
        Damage.assertSurvived(message);
    }

    private static void addCombination(NetlinkRequest reply, int... types) {
        nest(
                reply,
                1,
                () -> nest(reply, 1, () -> {
                    for (int type : types) {
                        nest(reply, 1, () -> nest(reply, 2, () -> reply.attribute(type, new byte[0])));
                    }
                }));
    }

    private static void nest(NetlinkRequest reply, int type, Runnable content) {
        reply.sized(() -> {
            reply.int16(type);
            content.run();
        });
    }
}
