package org.starmesh.kernel.conntrack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.starmesh.kernel.IpAddresses;
import org.starmesh.kernel.netlink.Damage;
import org.starmesh.kernel.netlink.NetlinkMessage;
import org.starmesh.kernel.netlink.NetlinkRequest;
import org.starmesh.kernel.netlink.RawNetlink;
import org.starmesh.kernel.sys.KernelException;

class TrackedFlowTest {
    private static byte[] host(int number) {
        return new byte[] {10, 0, 0, (byte) number};
    }

    private static NetlinkRequest entry() {
        return new NetlinkRequest(0x100, 0)
                .int8(IpAddresses.AF_INET)
                .int8(0)
                .int16(0)
                .attribute(12, 7);
    }

    private static void tuple(NetlinkRequest entry, int type, int from, int to) {
        entry.sized(() -> entry.int16(type)
                .sized(() -> entry.int16(1).attribute(1, host(from)).attribute(2, host(to))));
    }

    /** Host 1 has sent to host 2. */
    private static NetlinkMessage answered(int from, int to) throws Exception {
        NetlinkRequest entry = entry();
        tuple(entry, 1, 1, 2);
        tuple(entry, 2, from, to);
        return RawNetlink.asReceived(entry);
    }

    @Test
    void translationShowsInTheExpectedReply() throws Exception {
        TrackedFlow redirected = TrackedFlow.decode(answered(3, 1)).orElseThrow();
        assertThat(redirected.source().getAddress()).isEqualTo(host(1));
        assertThat(redirected.destination().getAddress()).isEqualTo(host(3));
        assertThat(redirected.isSourceTranslated()).isFalse();
        assertThat(TrackedFlow.decode(answered(2, 9)).orElseThrow().isSourceTranslated())
                .isTrue();
    }

    /** A request to delete that named no flow would empty the whole table. */
    @Test
    void anEntryWithoutAddressesIsRefused() {
        assertThatThrownBy(() -> TrackedFlow.decode(RawNetlink.asReceived(entry())))
                .isInstanceOf(KernelException.class);
    }

    @Test
    void anEntryMayBeCutOrCorruptedAtAnyByte() throws Exception {
        Damage.assertSurvived(answered(2, 1));
    }
}
