package org.starmesh.daemon.sensing;

import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Peer;
import org.starmesh.core.Prefix;
import org.starmesh.core.Route;
import org.starmesh.core.Router;
import org.starmesh.daemon.base.Part;
import org.starmesh.daemon.base.PartContext;
import org.starmesh.daemon.base.Throttle;
import org.starmesh.daemon.status.Diagnosable;
import org.starmesh.daemon.status.Finding;
import org.starmesh.kernel.MacAddress;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.route.KernelEvent;
import org.starmesh.kernel.route.RouteNetlink;
import org.starmesh.kernel.sys.DescriptorSet;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.text.LogLevels.Topic;

/** Watches the links to peers and sends probes. A sensor that fails logs one warning, and the others go on. */
public final class LinkSensors implements Part, Diagnosable, AutoCloseable {
    private final int controlPort;
    private final PartContext context;
    private final Throttle warnings;
    private final DescriptorSet descriptors;
    private final RouteNetlink netlink;
    private final StationReader stations;
    private final Map<String, InterfaceSensor> sensors = new HashMap<>();
    private final Set<Integer> warnedErrnos = new HashSet<>();
    private Function<Prefix, Optional<Route>> routes = _prefix -> Optional.empty();
    private boolean warnedOfRadio;

    /**
     * What can be sensed on one interface.
     *
     * @param kernelProbes whether a working link there always answers a {@link #probe}
     * @param complete false if a sensor failed to open
     */
    public record Coverage(boolean kernelProbes, boolean wireless, boolean complete) {}

    private interface Step {
        void run(InterfaceSensor sensor) throws KernelException;
    }

    private LinkSensors(
            int controlPort,
            PartContext context,
            DescriptorSet descriptors,
            RouteNetlink netlink,
            StationReader stations) {
        this.stations = stations;
        this.controlPort = controlPort;
        this.context = context;
        warnings = context.warningLog(Topic.LINK, 10);
        this.descriptors = descriptors;
        this.netlink = netlink;
    }

    public static LinkSensors open(int controlPort, PartContext context) throws KernelException {
        DescriptorSet descriptors = DescriptorSet.open();
        StationReader stations = StationReader.ofNl80211();
        try {
            descriptors.add(stations.descriptor());
            return new LinkSensors(controlPort, context, descriptors, RouteNetlink.open(), stations);
        } catch (KernelException failure) {
            stations.close();
            descriptors.close();
            throw failure;
        }
    }

    /** Readable while {@link #read} has work. The number never changes. */
    public int descriptor() {
        return descriptors.descriptor();
    }

    /**
     * Opens the sensors that the interface still lacks. Call it before listening on the interface, again when the
     * device or our addresses on it change, and now and then while the result is incomplete.
     *
     * @param sources our addresses there, at most one of each family
     */
    public Coverage interfaceUp(NetDevice device, List<InetAddress> sources) {
        InterfaceSensor sensor = sensorFor(device);
        sensor.useSources(sources);
        attempt(sensor, each -> each.openRadio(descriptors));
        try {
            sensor.openTaps(controlPort, descriptors);
        } catch (KernelException failure) {
            warn(
                    failure,
                    failure.errno() == Errno.EPERM ? "; grant CAP_NET_RAW to have broken links noticed quickly" : "");
        }
        return new Coverage(sensor.canProbe(), sensor.isWireless(), sensor.isComplete());
    }

    /** Taps are bound to a device and its MAC address, so a change of either needs new ones. The peers carry over. */
    private InterfaceSensor sensorFor(NetDevice device) {
        InterfaceSensor old = sensors.get(device.name());
        if (old != null) {
            NetDevice before = old.device();
            if (before.index() == device.index()
                    && before.mac().equals(device.mac())
                    && before.usesArp() == device.usesArp()) {
                return old;
            }
            old.close();
        }
        InterfaceSensor sensor =
                new InterfaceSensor(device, old != null ? old.peers() : new PeerCache(), netlink, stations, context);
        sensors.put(device.name(), sensor);
        return sensor;
    }

    /** Gives the router's route for each prefix, which tells whom the data on a tunnel with several peers is for. */
    public void useRoutes(Function<Prefix, Optional<Route>> wanted) {
        routes = wanted;
    }

    public void interfaceDown(String name) {
        InterfaceSensor sensor = sensors.remove(name);
        if (sensor != null) {
            sensor.close();
        }
    }

    /** Call it for each control datagram before the router sees it, so that an answer need not wait for ARP. */
    public void heard(Peer from) {
        attempt(sensors.get(from.interfaceName()), sensor -> sensor.heard(from));
    }

    public void peerUp(Peer peer) {
        attempt(sensors.get(peer.interfaceName()), sensor -> {
            sensor.peerUp(peer);
            sensor.openHubSampler(controlPort, descriptors, routes);
        });
    }

    public void peerDown(Peer peer) {
        attempt(sensors.get(peer.interfaceName()), sensor -> sensor.peerDown(peer));
    }

    public void probe(Peer peer) {
        attempt(sensors.get(peer.interfaceName()), sensor -> sensor.probe(peer));
    }

    /**
     * Registers the peer's IPv6 link-local address, so that the kernel is given the MAC address for it too. It lasts
     * until the peer goes down.
     */
    public void alias(Peer peer, Address alias) {
        attempt(sensors.get(peer.interfaceName()), sensor -> sensor.alias(peer, alias));
    }

    /**
     * The neighbor may be named by its own address or its alias. Empty if its MAC address is unknown, or the interface
     * has none.
     */
    public Optional<MacAddress> macOf(Peer neighbor) {
        InterfaceSensor sensor = sensors.get(neighbor.interfaceName());
        try {
            return sensor == null ? Optional.empty() : sensor.macOf(neighbor.address());
        } catch (KernelException failure) {
            warn(failure);
            return Optional.empty();
        }
    }

    /** Sends a control datagram to a clone: another node with our own IPv4 address. It needs {@link Coverage#kernelProbes}. */
    public void sendToClone(Peer clone, ByteBuffer payload) {
        attempt(sensors.get(clone.interfaceName()), sensor -> sensor.sendToClone(clone, payload));
    }

    @Override
    public void notice(KernelEvent event) {
        if (event instanceof KernelEvent.NeighborChanged change) {
            for (InterfaceSensor sensor : sensors.values()) {
                if (sensor.device().index() == change.neighbor().interfaceIndex()) {
                    sensor.neighborChanged(change.neighbor(), change.removed());
                }
            }
        }
    }

    @Override
    public boolean read(int descriptor) {
        if (descriptor != descriptor()) {
            return false;
        }
        try {
            for (int ready : descriptors.ready()) {
                if (ready == stations.descriptor()) {
                    stations.deliver(context.events(), this::warnOfRadio);
                } else {
                    attemptAll(sensor -> sensor.read(ready));
                }
            }
        } catch (KernelException failure) {
            warn(failure);
        }
        return true;
    }

    @Override
    public long nextWakeMillis() {
        long next = Router.NEVER;
        for (InterfaceSensor sensor : sensors.values()) {
            next = Math.min(next, sensor.nextWakeMillis());
        }
        return next;
    }

    @Override
    public void runDue() {
        attemptAll(InterfaceSensor::runDue);
    }

    @Override
    public List<Finding> problems() {
        List<Finding> problems = new ArrayList<>(
                SharedAddresses.among(sensors.values(), context.clock().nowMillis()));
        attemptAll(sensor -> problems.addAll(StaticEntries.wrongOn(sensor, netlink)));
        return problems;
    }

    @Override
    public List<Finding> notes() {
        return UnansweredProbes.among(
                sensors.values().stream().map(InterfaceSensor::peers),
                context.clock().nowMillis());
    }

    private void attemptAll(Step step) {
        for (InterfaceSensor sensor : sensors.values()) {
            attempt(sensor, step);
        }
    }

    private void attempt(@Nullable InterfaceSensor sensor, Step step) {
        try {
            if (sensor != null) {
                step.run(sensor);
            }
        } catch (KernelException failure) {
            warn(failure);
        }
    }

    private void warnOfRadio(String trouble) {
        if (!warnedOfRadio) {
            warnedOfRadio = true;
            warnings.log("link sensing is limited: " + trouble);
        }
    }

    private void warn(KernelException failure) {
        warn(failure, "");
    }

    private void warn(KernelException failure, String remedy) {
        // An interface that has just been removed is no fault. The kernel event for the removal is on its way.
        boolean vanished = failure.errno() == Errno.ENODEV || failure.errno() == Errno.ENXIO;
        if (!vanished && warnedErrnos.add(failure.errno())) {
            warnings.log("link sensing is limited: " + failure.getMessage() + remedy);
        }
    }

    @Override
    public void close() {
        sensors.values().forEach(InterfaceSensor::close);
        sensors.clear();
        stations.close();
        netlink.close();
        descriptors.close();
    }
}
