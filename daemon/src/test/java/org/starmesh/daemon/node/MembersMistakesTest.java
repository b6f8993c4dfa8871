package org.starmesh.daemon.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.starmesh.core.RouterId;
import org.starmesh.core.modes.Mode;
import org.starmesh.daemon.config.AnnouncerRules;
import org.starmesh.daemon.config.DaemonSettings;
import org.starmesh.daemon.config.PrefixRule;
import org.starmesh.daemon.config.RedistributionRule;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.Finding.Check;
import org.starmesh.daemon.web.Metrics;

class MembersMistakesTest extends OnSites {
    private Site node;
    private Site gateway;
    private Site member;

    /** The node 10.0.0.1 lies between the gateway 10.0.0.2 and the member 10.0.0.3. */
    private void build(Mode mode) throws Exception {
        node = site();
        gateway = siteNextTo(node, "mesh0", "10.0.0.2/32");
        member = siteNextTo(node, "mesh1", "10.0.0.3/32");
        node.ip("address add 10.0.0.1/32 dev mesh0", "address add 10.0.0.1/32 dev mesh1");
        Stream.of(node, gateway, member).forEach(site -> site.config.set(DaemonSettings.MODE, mode));
    }

    private void start() throws Exception {
        node.start();
        gateway.start();
        member.start();
    }

    private static AnnouncerRules onlyTheGatewayOffersADefault() throws Exception {
        return new AnnouncerRules(List.of(new AnnouncerRules.Section(
                new PrefixRule(Site.prefix("0.0.0.0/0"), true), Set.of(new RouterId(0x0a000002)))));
    }

    private static List<String> texts(List<Finding> findings, Check check) {
        return findings.stream()
                .filter(each -> each.check() == check)
                .map(Finding::problem)
                .toList();
    }

    private static List<String> problems(Site site, Check check) {
        return texts(site.findings().parts().problems(), check);
    }

    private static List<String> notes(Site site, Check check) {
        return texts(site.findings().parts().notes(), check);
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "BEST"})
    void aStrayDefaultRouteIsIgnoredAndItsAnnouncerNamed(Mode mode) throws Exception {
        build(mode);
        node.config.announcers = onlyTheGatewayOffersADefault();
        gateway.announce("0.0.0.0/0");
        member.announce("0.0.0.0/0", "0.0.0.0/1", "128.0.0.0/1", "10.3.0.0/24");
        start();
        awaitRoute(node, "10.3.0.0/24");
        awaitRoute(node, "default via 10.0.0.2");
        node.reload();

        assertThat(node.routes()).doesNotContain(".0/1 ");
        assertThat(notes(node, Check.ANNOUNCER)).hasSize(3).allMatch(text -> text.contains("10.0.0.3"));
        assertThat(node.lines)
                .filteredOn(line -> line.contains("ignoring 0.0.0.0/0 from router 10.0.0.3"))
                .hasSize(1);

        member.announce();
        member.reload();
        await("the note has gone", () -> notes(node, Check.ANNOUNCER).isEmpty());
    }

    @Test
    void aNodeThatIsNotNamedNeverAnnouncesThePrefix() throws Exception {
        build(Mode.STAR);
        member.config.announcers = onlyTheGatewayOffersADefault();
        member.announce("0.0.0.0/0", "10.3.0.0/24");
        start();
        assertThat(member.snapshot().announced()).doesNotContain(Site.prefix("0.0.0.0/0"));
        awaitRoute(node, "10.3.0.0/24");
        assertThat(node.routes()).doesNotContain("default");
        assertThat(problems(member, Check.ANNOUNCER)).singleElement().asString().contains("0.0.0.0/0", "10.0.0.3");

        member.config.announcers = AnnouncerRules.NONE;
        member.reload();
        awaitRoute(node, "default");
        assertThat(problems(member, Check.ANNOUNCER)).isEmpty();
    }

    @Test
    void theExportFilterAppliesToEverythingAndMayHideTheNodeItself() throws Exception {
        build(Mode.STAR);
        member.ip("route add 192.168.7.0/24 via 10.0.0.99 dev mesh1 onlink");
        member.config.redistribute =
                List.of(RedistributionRule.of(new PrefixRule(Site.prefix("192.168.0.0/16"), false)));
        member.announce("192.168.8.0/24", "10.3.0.0/24");
        member.config.set(DaemonSettings.EXPORT_DENY, List.of(new PrefixRule(Site.prefix("192.168.0.0/16"), false)));
        start();
        awaitRoute(node, "10.3.0.0/24");
        assertThat(member.snapshot().announced())
                .containsExactly(Site.prefix("10.0.0.3/32"), Site.prefix("10.3.0.0/24"));
        assertThat(problems(member, Check.EXPORT)).isEmpty();

        member.config.set(DaemonSettings.EXPORT_DENY, List.of());
        member.config.set(DaemonSettings.EXPORT_ALLOW, List.of(new PrefixRule(Site.prefix("192.168.0.0/16"), false)));
        member.reload();
        awaitRoute(node, "192.168.7.0/24");
        assertThat(member.snapshot().announced())
                .containsExactly(Site.prefix("192.168.7.0/24"), Site.prefix("192.168.8.0/24"));
        assertThat(problems(member, Check.EXPORT)).singleElement().asString().contains("10.0.0.3");
    }

    @ParameterizedTest
    @EnumSource(names = {"STAR", "BEST", "NSR"})
    void aPrefixThatAnotherRouterAnnouncesTooIsReportedWhileItDoes(Mode mode) throws Exception {
        build(mode);
        node.announce("10.1.0.0/24", "10.53.0.53/32", "0.0.0.0/0");
        node.config.set(DaemonSettings.ANYCAST, List.of(new PrefixRule(Site.prefix("10.53.0.0/24"), false)));
        member.announce("10.1.0.0/24", "10.53.0.53/32", "0.0.0.0/0");
        start();
        await("the rival is known", () -> !problems(node, Check.SHARED_PREFIX).isEmpty());

        assertThat(problems(node, Check.SHARED_PREFIX))
                .singleElement()
                .asString()
                .contains("10.1.0.0/24", "10.0.0.3");
        assertThat(node.lines)
                .filteredOn(line -> line.contains("also announced"))
                .hasSize(1);
        assertThat(Metrics.render(node.snapshot()))
                .contains("starmesh_shared_prefix{prefix=\"10.1.0.0/24\",router=\"10.0.0.3\"} 1");

        member.announce();
        member.reload();
        await("the rival has gone", () -> problems(node, Check.SHARED_PREFIX).isEmpty());
        assertThat(Metrics.render(node.snapshot())).contains("starmesh_shared_prefix{prefix=\"\",router=\"\"} 0");
    }
}
