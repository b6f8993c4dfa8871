package org.starmesh.daemon.ondemand;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Addresses;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.fib.Reconciler;
import org.starmesh.daemon.fib.RouteMapping;
import org.starmesh.daemon.netstate.Candidate;
import org.starmesh.daemon.netstate.NetState;
import org.starmesh.daemon.netstate.SourceAddresses;
import org.starmesh.daemon.netstate.UplinkGuard;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.daemon.status.InterfaceStatus;
import org.starmesh.daemon.status.KernelStatus;
import org.starmesh.daemon.status.MeshPrefixes;
import org.starmesh.kernel.route.InterfaceAddress;
import org.starmesh.kernel.route.KernelRoute;
import org.starmesh.kernel.route.NextHop;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.LogLevels.Topic;

/** Fits the data path into the node: chooses the mesh prefixes, and keeps them routed to the TUN device. */
public final class OnDemand implements Part, RouteMapping, AutoCloseable {
    private final Config.KernelSettings marks;
    private final Throttle notes;
    private final Throttle warnings;
    private final DataPath path;
    private final Reconciler catchAllRoutes;
    private MeshPrefixes prefixes = MeshPrefixes.NONE;
    private SourceAddresses sources = SourceAddresses.NONE;
    private List<KernelStatus.HeldBack> heldBack = List.of();
    private boolean dataWaits;

    public OnDemand(Config config, RouteNetlink netlink, LinkSensors sensors, PartContext context)
            throws KernelException {
        marks = config.kernel();
        notes = context.infoLog(Topic.ROUTE, 20);
        warnings = context.warningLog(Topic.ROUTE, 5);
        path = new DataPath(config.port(), config.tunName(), config.mode(), sensors::macOf, context);
        catchAllRoutes = new Reconciler(netlink, this, context);
    }

    /** Data is left for {@link #runDue}, which reads one batch in a turn, so that no amount of it delays a hello. */
    @Override
    public boolean read(int descriptor) {
        dataWaits |= descriptor == path.descriptor();
        return false;
    }

    @Override
    public void runDue() {
        if (dataWaits) {
            dataWaits = false;
            path.read();
        }
    }

    @Override
    public long nextWakeMillis() {
        return Router.NEVER;
    }

    public DataPath path() {
        return path;
    }

    public Reconciler catchAllRoutes() {
        return catchAllRoutes;
    }

    /** Returns false if something failed and should be tried again. */
    public boolean update(MeshPrefixes current, List<Candidate> candidates, SourceAddresses own, UplinkGuard guard) {
        for (Prefix implied : current.implied()) {
            if (!prefixes.implied().contains(implied)) {
                notes.log("taking " + implied
                        + " as a mesh prefix, since none that is given holds this node's address in it");
            }
        }
        prefixes.caught().forEach(catchAllRoutes::withdraw);
        prefixes = current;
        sources = own;
        List<KernelStatus.HeldBack> refused = new ArrayList<>();
        for (Prefix prefix : current.caught()) {
            guard.objectionToMeshPrefix(prefix)
                    .ifPresentOrElse(
                            reason -> refused.add(new KernelStatus.HeldBack(prefix, reason)),
                            () -> catchAllRoutes.want(new Route(prefix, List.of())));
        }
        refused.stream()
                .filter(each -> !heldBack.contains(each))
                .forEach(each -> warnings.log("nothing is discovered in " + each.prefix() + ": " + each.reason()
                        + "; give a narrower --mesh-prefix"));
        heldBack = List.copyOf(refused);
        return path.update(attachments(candidates), current, own);
    }

    private static List<DataPath.Attachment> attachments(List<Candidate> candidates) {
        List<DataPath.Attachment> attachments = new ArrayList<>();
        for (Candidate each : candidates) {
            if (each.state() == InterfaceStatus.State.UP
                    && !each.device().orElseThrow().isLoopback()) {
                attachments.add(new DataPath.Attachment(
                        each.device().orElseThrow(),
                        Stream.concat(each.ipv4().stream(), each.linkLocal().stream())
                                .toList()));
            }
        }
        return attachments;
    }

    public static MeshPrefixes meshPrefixes(Config config, NetState view, List<Candidate> candidates) {
        List<MeshPrefixes.OwnAddress> own = new ArrayList<>();
        for (Candidate candidate : candidates) {
            for (InterfaceAddress each :
                    candidate.device().map(view::addressesOf).orElse(List.of())) {
                if (Addresses.isAnnounceable(each)) {
                    Address address = Addresses.of(each.address());
                    boolean isInSubnet = Addresses.subnetOf(each).contains(address);
                    own.add(new MeshPrefixes.OwnAddress(
                            address, isInSubnet ? each.prefixLength() : address.bitLength()));
                }
            }
        }
        return MeshPrefixes.of(config.meshPrefixes(), own);
    }

    public List<KernelStatus.HeldBack> heldBack() {
        return heldBack;
    }

    @Override
    public @Nullable KernelRoute translate(Route route) {
        OptionalInt device = path.deviceIndex();
        Prefix prefix = route.prefix();
        return device.isEmpty()
                ? null
                : new KernelRoute(
                        Addresses.inet(prefix.address()),
                        prefix.length(),
                        KernelRoute.UNICAST,
                        marks.table(),
                        marks.protocol(),
                        marks.catchMetric(),
                        sources.nearest(prefix).map(Addresses::inet),
                        List.of(NextHop.direct(device.getAsInt())));
    }

    @Override
    public boolean isOurs(KernelRoute route) {
        return route.table() == table() && route.metric() == metric() && route.protocol() == marks.protocol();
    }

    @Override
    public int table() {
        return marks.table();
    }

    @Override
    public int protocol() {
        return marks.protocol();
    }

    @Override
    public int metric() {
        return marks.catchMetric();
    }

    @Override
    public void close() {
        path.close();
    }
}
