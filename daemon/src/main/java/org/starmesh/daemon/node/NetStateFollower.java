package org.starmesh.daemon.node;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Prefix;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.fib.RouteTranslator;
import org.starmesh.daemon.fib.SupportingRoutes;
import org.starmesh.daemon.iface.Interfaces;
import org.starmesh.daemon.netstate.AddressChoice;
import org.starmesh.daemon.netstate.AddressFindings;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.ExportFilter;
import org.starmesh.daemon.netstate.Exports;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.netstate.NetStateWatch;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.daemon.netstate.SubnetSurvey;
import org.starmesh.daemon.netstate.UplinkGuard;
import org.starmesh.daemon.ondemand.OnDemand;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.daemon.status.MeshPrefixes;
import org.starmesh.daemon.sysctl.SysctlKeeper;
import org.starmesh.daemon.tunnel.TunnelWatch;
import org.starmesh.kernel.route.KernelEvent;

/** Brings the other parts up to date when the configuration or the kernel's interfaces, addresses or routes change. */
final class NetStateFollower implements Part, Diagnosable {
    private final NetStateWatch watch;
    private final AddressChoice choice;
    private final TunnelWatch tunnels;
    private final Exports exports;
    private final @Nullable OnDemand onDemand;
    private final SysctlKeeper sysctls;
    private final Interfaces interfaces;
    private final RouterLifecycle lifecycle;
    private final RouteTranslator translator;
    private final Reconciler reconciler;
    private final SupportingRoutes supporting;
    private final ExportFilter exportFilter;
    private final SubnetSurvey subnets = new SubnetSurvey();
    private Config config;
    private boolean reconfigured;
    private List<Candidate> candidates = List.of();

    NetStateFollower(
            Config config,
            NetStateWatch watch,
            AddressChoice choice,
            TunnelWatch tunnels,
            Exports exports,
            @Nullable OnDemand onDemand,
            SysctlKeeper sysctls,
            Interfaces interfaces,
            RouterLifecycle lifecycle,
            RouteTranslator translator,
            Reconciler reconciler,
            SupportingRoutes supporting) {
        this.config = config;
        this.watch = watch;
        this.choice = choice;
        this.tunnels = tunnels;
        this.exports = exports;
        exportFilter = new ExportFilter(exports);
        this.onDemand = onDemand;
        this.sysctls = sysctls;
        this.interfaces = interfaces;
        this.lifecycle = lifecycle;
        this.translator = translator;
        this.reconciler = reconciler;
        this.supporting = supporting;
    }

    /** Takes effect in the next turn. */
    void reconfigure(Config changed) {
        config = changed;
        reconfigured = true;
        watch.reconfigure(changed);
        lifecycle.reconfigure(changed);
    }

    List<Candidate> candidates() {
        return candidates;
    }

    @Override
    public List<Finding> problems() {
        return Stream.of(
                        watch.problems(),
                        exportFilter.problems(),
                        addressFindings().problems())
                .flatMap(List::stream)
                .toList();
    }

    @Override
    public List<Finding> notes() {
        return Stream.concat(exportFilter.notes().stream(), addressFindings().notes().stream())
                .toList();
    }

    @Override
    public void notice(KernelEvent event) {
        watch.notice(event);
    }

    @Override
    public void runDue() {
        boolean viewChanged = watch.refreshIfDue();
        NetState view = watch.view();
        if (viewChanged) {
            candidates = Candidate.survey(config, view, choice);
            exports.use(config, view, candidates);
            exportFilter.use(config, view, candidates, lifecycle.id());
        }
        Exports.Change change = exports.refresh(watch.changedPrefixes());
        if (viewChanged || change.hasSideEffects()) {
            follow(view);
            // A router that has just got its id must not announce what is reserved for others, even for one turn.
            if (exportFilter.use(config, view, candidates, lifecycle.id())) {
                change = exports.refresh(Set.of());
                follow(view);
            }
        }
        lifecycle.announce(exports, change);
    }

    @Override
    public long nextWakeMillis() {
        return exports.needsRefresh() ? 0 : watch.nextWakeMillis();
    }

    private AddressFindings addressFindings() {
        return new AddressFindings(config, watch.view(), candidates, exports.prefixes());
    }

    /** The kernel is made ready to forward first. Only then does the router learn of an interface and attract traffic. */
    private void follow(NetState view) {
        SourceAddresses sources = SourceAddresses.of(config, view, candidates, exports);
        UplinkGuard guard = subnets.guard(config, view, candidates);
        List<Prefix> meshPrefixes = List.of();
        if (onDemand != null) {
            MeshPrefixes prefixes = OnDemand.meshPrefixes(config, view, candidates);
            meshPrefixes = prefixes.all();
            if (!onDemand.update(prefixes, candidates, sources, guard)) {
                watch.retryLater();
            }
            sysctls.useTunDevice(config.tunName(), prefixes.hasIpv6());
        }
        tunnels.update(config, view, candidates);
        sysctls.update(view, candidates, exports);
        if (interfaces.retireAllBut(candidates, config)) {
            lifecycle.runDue();
        }
        if (!interfaces.update(candidates, config)) {
            watch.retryLater();
        }
        if (reconfigured) {
            reconfigured = false;
            sysctls.releaseUnneeded(candidates);
        }
        translator.use(sources).ifPresent(reconciler::mappingChanged);
        lifecycle.update(candidates, choice.idSources(), guard, meshPrefixes);
        choice.markSeen();
        supporting.update(view, candidates, sources, meshPrefixes);
        reconciler.interfacesChanged();
    }
}
