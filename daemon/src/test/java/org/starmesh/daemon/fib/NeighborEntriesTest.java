package org.starmesh.daemon.fib;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.starmesh.core.Peer;
import org.starmesh.core.Router;
import org.starmesh.daemon.Host;
import org.starmesh.daemon.Isolated;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.route.KernelEvents;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.Log;

@ExtendWith(Isolated.class)
class NeighborEntriesTest {
    private static final Peer IPV4 = peer("10.0.0.2");
    private static final Peer IPV6 = peer("fe80::2");
    private static final MacAddress MAC = new MacAddress(0x0200_0000_0002L);
    private static final String OPERATORS = "lladdr 02:00:00:00:00:99 dev mesh0 nud permanent";

    private final List<String> lines = new ArrayList<>();
    private RouteNetlink netlink;
    private KernelEvents events;
    private NeighborEntries entries;
    private long nowMillis;

    private static Peer peer(String literal) {
        return new Peer("mesh0", Addresses.of(new InetSocketAddress(literal, 0).getAddress()));
    }

    private void start() throws Exception {
        Host.addInterface("mesh0", "10.0.0.1/32");
        netlink = RouteNetlink.open();
        events = KernelEvents.open(netlink);
        restart();
    }

    private void restart() throws KernelException {
        int index = netlink.devices().stream()
                .filter(link -> link.name().equals("mesh0"))
                .findAny()
                .orElseThrow()
                .index();
        entries = new NeighborEntries(
                netlink, 143, _name -> OptionalInt.of(index), new PartContext(() -> nowMillis, new Log(lines::add)));
        pass(0);
    }

    @AfterEach
    void close() {
        if (events != null) {
            events.close();
            netlink.close();
        }
        assertThat(lines).isEmpty();
    }

    private void pass(long millis) throws KernelException {
        events.read().forEach(event -> entries.notice(event));
        nowMillis += millis;
        entries.runDue();
    }

    /** Each permanent entry's address, and the end of its MAC address. */
    private static List<String> table() throws Exception {
        return Host.ip("neighbor show nud permanent")
                .lines()
                .map(line -> line.replaceAll(" dev .*:(\\w\\w) .*", " $1"))
                .toList();
    }

    @Test
    void entriesReplaceLearnedOnesComeBackWhenDeletedAndGoAtTheEnd() throws Exception {
        start();
        Host.ip("neighbor add 10.0.0.2 lladdr 02:00:00:00:00:77 dev mesh0 nud stale");
        entries.want(IPV4, MAC);
        entries.want(IPV6, MAC);
        assertThat(table()).containsExactlyInAnyOrder("10.0.0.2 02", "fe80::2 02");

        for (String mischief :
                List.of("neighbor flush dev mesh0 nud all", "link set mesh0 address 02:00:00:00:00:11")) {
            Host.ip(mischief);
            assertThat(table()).isEmpty();
            pass(500);
            assertThat(table()).containsExactlyInAnyOrder("10.0.0.2 02", "fe80::2 02");
        }
        pass(500);
        pass(500);
        assertThat(entries.nextWakeMillis()).isEqualTo(Router.NEVER);

        entries.want(IPV6, new MacAddress(MAC.bits() + 1));
        entries.withdraw(IPV4);
        pass(500);
        assertThat(table()).containsExactly("fe80::2 03");
        entries.removeAll();
        assertThat(table()).isEmpty();
    }

    @Test
    void anOperatorsEntryStaysWhetherItCameBeforeOursOrAfter() throws Exception {
        start();
        Host.ip("neighbor add 10.0.0.2 " + OPERATORS);
        entries.want(IPV4, MAC);
        entries.want(IPV6, MAC);
        Host.ip("neighbor replace fe80::2 " + OPERATORS);
        pass(500);
        entries.removeAll();

        assertThat(table()).containsExactlyInAnyOrder("10.0.0.2 99", "fe80::2 99");
    }

    @Test
    void whatAKilledRunLeftServesForAWhileAndThenGoesUnlessItIsWanted() throws Exception {
        start();
        Host.ip("neighbor add 10.0.0.9 " + OPERATORS);
        entries.want(IPV4, MAC);
        entries.want(IPV6, MAC);

        restart();
        assertThat(table()).hasSize(3);
        entries.want(IPV6, new MacAddress(MAC.bits() + 1));
        pass(Reconciler.GRACE_MILLIS);

        assertThat(table()).containsExactlyInAnyOrder("10.0.0.9 99", "fe80::2 03");
    }
}
