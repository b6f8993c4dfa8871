package org.starmesh.daemon;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.starmesh.core.Address;
import org.starmesh.core.Event;
import org.starmesh.core.MeshInterface;
import org.starmesh.core.Router;
import org.starmesh.daemon.sensing.LinkSensors;
import org.starmesh.kernel.InterfaceAddress;
import org.starmesh.kernel.KernelEvent;
import org.starmesh.kernel.KernelException;
import org.starmesh.kernel.Link;
import org.starmesh.kernel.RouteNetlink;

/** The interfaces that the daemon was given, kept in step with the kernel's. */
final class Interfaces {
    private static final long RETRY_MILLIS = 1000;

    private final Map<String, Port> ports = new LinkedHashMap<>();
    private final RouteNetlink netlink;
    private final Faults faults;
    private long refreshAtMillis;

    Interfaces(
            List<String> names,
            Node.Kernel kernel,
            LinkSensors sensors,
            Consumer<Event> router,
            Faults faults,
            Log log) {
        this.netlink = kernel.netlink();
        this.faults = faults;
        for (String name : names) {
            ports.put(name, new Port(name, kernel, sensors, router, faults, log));
        }
    }

    /** Events only say when to look again, so one that is lost or late cannot leave a wrong picture. */
    void notice(KernelEvent event) {
        for (Port port : ports.values()) {
            if (port.isConcernedBy(event)) {
                refreshAtMillis = 0;
            }
        }
    }

    /** Returns whether anything may have changed. */
    boolean refreshIfDue(long nowMillis) {
        if (nowMillis < refreshAtMillis) {
            return false;
        }
        refreshAtMillis = nowMillis + RETRY_MILLIS;
        Map<String, Link> links = new HashMap<>();
        List<InterfaceAddress> addresses;
        try {
            netlink.links().forEach(link -> links.put(link.name(), link));
            addresses = netlink.addresses();
        } catch (KernelException failure) {
            faults.netlink(Failure.reason(failure), nowMillis);
            return false;
        }
        boolean settled = true;
        for (Map.Entry<String, Port> port : ports.entrySet()) {
            settled &= port.getValue().update(links.get(port.getKey()), addresses, nowMillis);
        }
        if (settled) {
            refreshAtMillis = Router.NEVER;
        }
        return true;
    }

    long nextWakeMillis() {
        return refreshAtMillis;
    }

    void read(int descriptor, long nowMillis) {
        for (Port port : ports.values()) {
            port.readIfOwn(descriptor, nowMillis);
        }
    }

    /** To everyone on the link if there is no address. */
    void send(String name, @Nullable Address to, ByteBuffer payload, long nowMillis) {
        Port port = ports.get(name);
        if (port != null) {
            port.send(to, payload, nowMillis);
        }
    }

    /** Empty unless the interface is in use. */
    OptionalInt indexOf(String name) {
        Port port = ports.get(name);
        return port == null ? OptionalInt.empty() : port.index();
    }

    /** In the order of the interfaces. An address is this node's even while its interface is down. */
    List<Address> addresses() {
        return status().stream().flatMap(each -> each.addresses().stream()).toList();
    }

    List<MeshInterface> joined() {
        return ports.values().stream().flatMap(port -> port.joined().stream()).toList();
    }

    List<InterfaceStatus> status() {
        return ports.values().stream().map(Port::status).toList();
    }

    void close() {
        ports.values().forEach(Port::close);
    }
}
