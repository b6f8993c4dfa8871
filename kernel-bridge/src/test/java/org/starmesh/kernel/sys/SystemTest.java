package org.starmesh.kernel.sys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.NoSuchFileException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.starmesh.kernel.InNamespace;
import org.starmesh.kernel.netlink.GenericFamily;
import org.starmesh.kernel.netlink.NetlinkSocket;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.socket.EthernetSpeed;
import org.starmesh.kernel.wifi.WifiDevice;

class SystemTest extends InNamespace {
    @Test
    void aSysctlOfAnInterfaceWithADotInItsNameIsWrittenAndRead() throws Exception {
        here.ip("link add e.7 type bridge");
        Sysctl sysctl = Sysctl.of("net", "ipv4", "neigh", "e.7", "gc_stale_time");

        sysctl.write("1234");

        assertThat(sysctl.read()).isEqualTo("1234");
        assertThat(sysctl).hasToString("net.ipv4.neigh.e/7.gc_stale_time");
    }

    @Test
    void aSysctlMustExistAndLieUnderProcSys() {
        assertThatThrownBy(() -> Sysctl.of("net", "absent").write("1")).isInstanceOf(NoSuchFileException.class);
        assertThatThrownBy(() -> Sysctl.of("net", "..")).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void whoeverCanConfigureLinksHasTheCapability() throws Exception {
        assertThat(Capability.NET_ADMIN.isHeld()).isTrue();
    }

    @Test
    void aCableIsNoRadio() throws Exception {
        assertThat(WifiDevice.open(a0)).isEmpty();
    }

    @Test
    void aVirtualCablesSpeedCanBeReadButIsNotBelieved() {
        assertThat(EthernetSpeed.claimedBy(a0)).hasValue(10_000_000_000L);
        assertThat(EthernetSpeed.of(a0)).isEmpty();
    }

    @Test
    void genericFamiliesAreFoundByName() throws Exception {
        try (NetlinkSocket socket = NetlinkSocket.open(NetlinkSocket.GENERIC)) {
            assertThat(GenericFamily.find(socket, "nlctrl"))
                    .contains(new GenericFamily("nlctrl", 16, Map.of("notify", 16)));
            assertThat(GenericFamily.find(socket, "absent")).isEmpty();
        }
    }

    @Test
    @Timeout(20)
    void aWaitEndsOnAWakeUpOrOnInput() throws Exception {
        try (Poller poller = Poller.open();
                DescriptorSet set = DescriptorSet.open();
                KernelEvents events = KernelEvents.open(netlink)) {
            set.add(events.descriptor());
            new Thread(poller::wakeUp).start();
            assertThat(poller.await(new int[0], -1)).isEmpty();

            here.ip("link set a0 mtu 1300");

            assertThat(poller.await(new int[] {set.descriptor()}, -1)).containsExactly(set.descriptor());
            assertThat(set.ready()).containsExactly(events.descriptor());
        }
    }
}
