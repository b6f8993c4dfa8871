package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.starmesh.daemon.diagnosis.Inspection;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.KernelStatus.PartFindings;

/** A line of three with both families, whose links are mesh0 and mesh1. The far end announces a LAN and a default route. */
abstract class DiagnosedSites extends OnSites {
    Site near;
    Site relay;
    Site far;

    void build() throws Exception {
        relay = site();
        near = siteNextTo(relay, "mesh0", "10.0.0.1/32", "fd00::1/128");
        far = siteNextTo(relay, "mesh1", "10.0.0.3/32", "fd00::3/128");
        relay.ip("address add 10.0.0.2/32 dev mesh0", "address add 10.0.0.2/32 dev mesh1");
        addCable(far, "lan0", "10.3.0.1/24");
        addCable(far, "wan0", "192.0.2.2/24");
        far.ip("route add default via 192.0.2.1");
        far.announce("10.3.0.0/24", "0.0.0.0/0");
        addCable(near, "eth0", "198.51.100.2/24");
    }

    void converge() throws Exception {
        for (Site site : List.of(near, relay, far)) {
            site.start();
        }
        for (String prefix : List.of("10.0.0.3 ", "fd00::3 ", "10.3.0.0/24", "default")) {
            awaitRoute(near, prefix);
        }
        awaitRoute(far, "10.0.0.1 ");
        awaitRoute(far, "fd00::1 ");
    }

    static void addCable(Site site, String name, String address) throws Exception {
        site.ip(
                "link add " + name + " up type veth peer name " + name + "-far",
                "link set " + name + "-far up",
                "address add " + address + " dev " + name);
    }

    static PartFindings inspect(Site site) {
        site.enter();
        return Inspection.of(site.config.build(), site.node.view());
    }

    static void assertNothingFound(Site site) {
        assertThat(inspect(site)).isEqualTo(new PartFindings(List.of(), List.of()));
    }

    static void assertOnlyANote(Site site, String... words) {
        PartFindings found = inspect(site);
        assertThat(found.problems()).isEmpty();
        assertThat(found.notes().toString()).contains(words);
    }

    /** Checks that the commands in the remedies leave no problem. */
    static void assertFoundAndMended(Site site, String... words) throws Exception {
        List<Finding> problems = inspect(site).problems();
        assertThat(problems.toString()).contains(words);
        for (Finding problem : problems) {
            assertThat(problem.remedy()).contains("run: ");
            site.sh(problem.remedy().substring(problem.remedy().indexOf("run: ") + "run: ".length()));
        }
        assertThat(inspect(site).problems()).isEmpty();
    }
}
