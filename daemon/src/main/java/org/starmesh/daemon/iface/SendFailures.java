package org.starmesh.daemon.iface;

import java.util.HashSet;
import java.util.Set;
import org.starmesh.core.Address;
import org.starmesh.core.LinkType;
import org.starmesh.core.MeshInterface;
import org.starmesh.daemon.base.Faults;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;

/** Reports one interface's failed sends, without repeating those that the set-up explains. */
final class SendFailures {
    private final String interfaceName;
    private final Faults faults;

    /** The listed peers, and our own source addresses for broadcasts, whose last send failed. */
    private final Set<Address> failing = new HashSet<>();

    SendFailures(String interfaceName, Faults faults) {
        this.interfaceName = interfaceName;
        this.faults = faults;
    }

    void succeeded(Address sourceOrPeer) {
        failing.remove(sourceOrPeer);
    }

    /** On a WireGuard hub no peer takes broadcasts, and the kernel says so each time. */
    void broadcastFailed(Address source, MeshInterface on, KernelException failure) {
        if (on.type() == LinkType.TUNNEL || !on.kernelProbes() || !on.peers().isEmpty()) {
            logFirst(source, failure, failure.errno() != Errno.ENOKEY);
        } else {
            faults.sendFailed(interfaceName, failure);
        }
    }

    /** A listed peer may be absent for months, and WireGuard then has no endpoint for it. */
    void unicastFailed(Address to, MeshInterface on, KernelException failure) {
        if (on.peers().contains(to)) {
            logFirst(to, failure, true);
        } else {
            faults.sendFailed(interfaceName, failure);
        }
    }

    private void logFirst(Address key, KernelException failure, boolean isWorthALine) {
        if (failing.add(key) && isWorthALine) {
            faults.sendFailed(interfaceName, failure);
        }
    }
}
