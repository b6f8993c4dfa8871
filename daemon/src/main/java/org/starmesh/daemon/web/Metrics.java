package org.starmesh.daemon.web;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.starmesh.core.Counters;
import org.starmesh.core.NeighborStatus;
import org.starmesh.core.RouterId;
import org.starmesh.daemon.base.Faults;
import org.starmesh.daemon.status.ConfigStatus;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.SharedPrefix;
import org.starmesh.daemon.status.Snapshot;
import org.starmesh.daemon.status.UplinkStatus;
import org.starmesh.text.Names;

/**
 * A snapshot in Prometheus's text format. Each scrape has a registry of its own: its figures are of one moment, the
 * series of a vanished neighbor vanish with it, and between scrapes metrics cost nothing.
 */
public final class Metrics {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    /** Keeps the counters' values alive until the scrape, since Micrometer refers to them only weakly. */
    private final List<Long> totals = new ArrayList<>();

    private Metrics() {}

    public static String render(Snapshot snapshot) {
        Metrics metrics = new Metrics();
        try {
            metrics.addNode(snapshot);
            metrics.addConfig(snapshot);
            metrics.addCounters(snapshot);
            metrics.addUplinks(snapshot);
            metrics.addSharedPrefixes(snapshot.sharedPrefixes());
            metrics.addSubjects(MetricSubjects.of(snapshot));
            return metrics.registry.scrape();
        } finally {
            metrics.registry.close();
            metrics.totals.clear();
        }
    }

    private void addNode(Snapshot snapshot) {
        Tags identity = Tags.of(
                "version", Names.version(),
                "mode", snapshot.mode().label(),
                "router_id", snapshot.id().map(RouterId::toString).orElse(""));
        gauge("node.info", "The daemon's version, mode and router id.", identity, 1);
        gauge("name.info", "This node's name.", Tags.of("name", snapshot.name().orElse("")), 1);
        gauge("uptime.seconds", "Time since the daemon started.", Tags.empty(), snapshot.uptimeMillis() / 1000.0);
        gauge("routes", "Routes that the router has chosen.", Tags.empty(), snapshot.routeCount());
        gauge("neighbors", "Links that are up.", Tags.empty(), (double) snapshot.neighborsUp());
        flag(
                "duplicate.id",
                "Whether two live routers were lately seen with one id.",
                Tags.empty(),
                snapshot.duplicateId());
    }

    private void addSubjects(MetricSubjects subjects) {
        subjects.links().forEach(this::addLink);
        subjects.omitted()
                .forEach((kind, count) ->
                        gauge("omitted", "Links or interfaces that have no series.", Tags.of("kind", kind), count));
        for (InterfaceStatus each : subjects.interfaces()) {
            flag("interface.up", "Whether the interface is in use.", Tags.of("interface", each.name()), each.isUp());
        }
    }

    private void addConfig(Snapshot snapshot) {
        ConfigStatus config = snapshot.config();
        gauge("keys", "Live keys.", Tags.empty(), config.keys());
        flag("accept.unsigned", "Whether unsigned datagrams are accepted.", Tags.empty(), config.acceptsUnsigned());
        counters("reloads", "Reloads of the configuration.", "result", snapshot.reloads());
        flag(
                "last.reload.failed",
                "Whether the last reload was refused.",
                Tags.empty(),
                config.reloadError().isPresent());
        flag(
                "restart.needed",
                "Whether a reload met a setting that it cannot change.",
                Tags.empty(),
                !config.restartNeeded().isEmpty());
        snapshot.mismatchCounts()
                .forEach((kind, peers) -> gauge(
                        "mismatches",
                        "Peers lately seen to be set up otherwise.",
                        Tags.of("kind", kind),
                        peers.doubleValue()));
    }

    /** A healthy node has one series without labels, so that an absent metric can be told from good news. */
    private void addSharedPrefixes(List<SharedPrefix> shared) {
        String help = "Whether that router announces this node's prefix too.";
        if (shared.isEmpty()) {
            flag("shared.prefix", help, Tags.of("prefix", "", "router", ""), false);
        }
        for (SharedPrefix each : shared) {
            flag(
                    "shared.prefix",
                    help,
                    Tags.of(
                            "prefix",
                            each.prefix().toString(),
                            "router",
                            each.router().toString()),
                    true);
        }
    }

    private void addUplinks(Snapshot snapshot) {
        snapshot.uplinkCounts()
                .forEach((state, count) ->
                        gauge("uplinks", "Checked uplinks.", Tags.of("state", state), count.doubleValue()));
        snapshot.uplinks().stream().limit(MetricSubjects.MAX_OF_EACH_KIND).forEach(uplink -> {
            Tags tags = Tags.of("uplink", uplink.name(), "check", Names.join(",", uplink.targets()));
            flag(
                    "uplink.up",
                    "Whether the uplink's routes are offered.",
                    tags,
                    uplink.state() == UplinkStatus.State.ALIVE);
            counter("uplink.failures", "Deaths of the uplink while it was offered.", tags, uplink.failures());
        });
    }

    private void addCounters(Snapshot snapshot) {
        addTraffic("sent", snapshot.sent());
        addTraffic("received", snapshot.received());
        counters("dropped.packets", "Control datagrams dropped.", "reason", snapshot.dropped());
        counters("updates", "Updates sent, by the rule that caused them.", "rule", snapshot.updates());
        counters("link.failures", "Links that went down.", "reason", snapshot.linkFailures());
        counters("data.packets", "Data packets that passed through the daemon.", "outcome", snapshot.data());
        Counters counters = snapshot.counters();
        counter(
                "quiet.changes",
                "Changes of the source tree that needed no update.",
                Tags.empty(),
                counters.quietChanges());
        counter("route.changes", "Routes added, changed or removed.", Tags.empty(), counters.routeChanges());
        counter("probes", "Unicast probes of suspect links.", Tags.empty(), counters.probes());
        Faults.Totals faults = snapshot.faults();
        counter("send.errors", "Control datagrams that the kernel would not send.", Tags.empty(), faults.sendErrors());
        counter("netlink.errors", "Netlink requests that failed.", Tags.empty(), faults.netlinkErrors());
    }

    private void addTraffic(String direction, Map<String, Counters.Traffic> byType) {
        byType.forEach((type, traffic) -> {
            Tags tags = Tags.of("direction", direction, "type", type);
            counter("control.packets", "Control datagrams.", tags, traffic.packets());
            counter("control.bytes", "UDP payload of control datagrams.", tags, traffic.bytes());
        });
    }

    private void addLink(NeighborStatus link) {
        Tags tags = Tags.of(
                "neighbor", link.router().toString(),
                "address", link.peer().address().toString(),
                "interface", link.peer().interfaceName());
        flag(
                "link.up",
                "Whether routes may lead over the link.",
                tags,
                link.state().isRoutedOver());
        flag("link.in.use", "Whether the link has lately carried data.", tags, link.inUse());
        link.cost()
                .ifPresent(cost -> gauge(
                        "link.cost",
                        "The link's cost; a perfect radio link of unknown speed has 16.",
                        tags,
                        cost.value()));
        delivery(tags.and("direction", "in"), link.deliveryIn());
        link.deliveryOut().ifPresent(share -> delivery(tags.and("direction", "out"), share));
        link.lastDown()
                .ifPresent(reason -> gauge(
                        "link.last.down.info",
                        "Why the link last went down.",
                        tags.and("reason", Names.of(reason)),
                        1));
        link.speed()
                .ifPresent(speed -> gauge(
                        "link.speed.bytes.per.second",
                        "The speed that the cost rests on, over 8.",
                        tags.and("source", Names.of(speed.source())),
                        speed.bitsPerSecond() / 8.0));
        link.roundTripMillis()
                .ifPresent(millis -> gauge(
                        "link.round.trip.seconds", "The link's round trip without a queue.", tags, millis / 1000.0));
        link.signalDbm().ifPresent(dbm -> gauge("link.signal.dbm", "The neighbor's signal strength.", tags, dbm));
        link.txBitsPerSecond()
                .ifPresent(bits -> gauge(
                        "link.transmit.bytes.per.second",
                        "The radio's bit rate to the neighbor, over 8.",
                        tags,
                        bits / 8.0));
    }

    private void delivery(Tags tags, double share) {
        gauge("link.delivery.ratio", "The share of broadcasts that cross the link.", tags, share);
    }

    private void flag(String name, String help, Tags tags, boolean value) {
        gauge(name, help, tags, value ? 1 : 0);
    }

    private void gauge(String name, String help, Tags tags, double value) {
        Gauge.builder("starmesh." + name, () -> value)
                .description(help)
                .tags(tags)
                .register(registry);
    }

    private void counters(String name, String help, String label, Map<String, Long> values) {
        values.forEach((key, total) -> counter(name, help, Tags.of(label, key), total));
    }

    private void counter(String name, String help, Tags tags, Long total) {
        totals.add(total);
        FunctionCounter.builder("starmesh." + name, total, Long::doubleValue)
                .description(help)
                .tags(tags)
                .register(registry);
    }
}
