package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.Router;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.status.Directory;
import org.starmesh.daemon.status.SharedPrefix;
import org.starmesh.text.Log;

class SharedPrefixWatchTest {
    private static final RouterId RIVAL = new RouterId(0x0a000009);
    private static final Prefix LAN = new Prefix(Address.ipv4(0x0a010200), 24);
    private static final Prefix CLIENT = Prefix.host(Address.ipv4(0x0a010232));

    private long nowMillis;
    private final List<String> lines = new ArrayList<>();
    private final SharedPrefixWatch watch = new SharedPrefixWatch(
            new Config.Builder().build(),
            CLIENT::equals,
            () -> Directory.EMPTY,
            new PartContext(() -> nowMillis, new Log(lines::add)));

    private void pass(long millis) {
        nowMillis += millis;
        watch.runDue();
    }

    @Test
    void aClientThatRoamsIsNotReportedButOneThatStaysAtTwoNodesIs() {
        watch.shared(CLIENT, List.of(RIVAL));
        pass(SharedPrefixWatch.ROAMING_MILLIS - 1);
        watch.shared(CLIENT, List.of());
        pass(1);
        assertThat(lines).isEmpty();
        assertThat(watch.nextWakeMillis()).isEqualTo(Router.NEVER);

        watch.shared(CLIENT, List.of(RIVAL));
        assertThat(watch.status()).isEmpty();
        pass(SharedPrefixWatch.ROAMING_MILLIS);
        assertThat(watch.status()).containsExactly(new SharedPrefix(CLIENT, RIVAL));
        assertThat(lines).singleElement().asString().contains("10.1.2.50/32", "10.0.0.9");
    }

    @Test
    void aReloadDeclaresAnycastAndTakesItBack() {
        watch.shared(LAN, List.of(RIVAL));
        watch.shared(new Prefix(Address.ipv4(0), 0), List.of(RIVAL));
        watch.reconfigure(new Config.Builder().build());
        assertThat(watch.problems()).hasSize(1);
        assertThat(lines).hasSize(1);

        watch.reconfigure(new Config.Builder()
                .set(DaemonSettings.ANYCAST, List.of(new PrefixRule(LAN, false)))
                .build());
        assertThat(watch.problems()).isEmpty();

        watch.reconfigure(new Config.Builder().build());
        assertThat(watch.status()).containsExactly(new SharedPrefix(LAN, RIVAL));
    }

    @Test
    void aWholeCopiedTableMakesFewLinesFindingsAndSeries() {
        for (int i = 0; i < 5000; i++) {
            watch.shared(new Prefix(Address.ipv4(0x0a000000 + (i << 8)), 24), List.of(RIVAL));
        }

        assertThat(lines).hasSize(10);
        assertThat(watch.status()).hasSize(20);
        assertThat(watch.problems()).hasSize(10).last().asString().contains("4990 more");
    }
}
