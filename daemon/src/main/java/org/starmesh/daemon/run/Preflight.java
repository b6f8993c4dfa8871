package org.starmesh.daemon.run;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.DatagramChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.List;
import java.util.Optional;
import org.starmesh.daemon.config.Config;
import org.starmesh.daemon.control.ControlSocket;
import org.starmesh.daemon.ondemand.DataPath;
import org.starmesh.kernel.NetDevice;
import org.starmesh.kernel.socket.FrameSocket;
import org.starmesh.kernel.socket.TunDevice;
import org.starmesh.kernel.socket.UdpSocket;
import org.starmesh.kernel.sys.Capability;
import org.starmesh.kernel.sys.Errno;
import org.starmesh.kernel.sys.KernelException;
import org.starmesh.kernel.sys.NamespaceLock;
import org.starmesh.text.Failure;
import org.starmesh.text.Log;
import org.starmesh.text.input.Values;

/** The checks that a daemon passes before it changes anything. */
public final class Preflight {
    public static final String TUN_REMEDY =
            "run 'modprobe tun' (on OpenWrt, install kmod-tun), and let this process use " + TunDevice.CLONE_DEVICE
                    + " (in a container: --device " + TunDevice.CLONE_DEVICE + ")";

    private Preflight() {}

    static void requirePrivileges() throws Failure {
        try {
            if (!Capability.NET_ADMIN.isHeld()) {
                throw new Failure(
                        "changing routes needs the privilege CAP_NET_ADMIN",
                        "run as root (sudo), or grant CAP_NET_ADMIN and CAP_NET_RAW");
            }
        } catch (IOException e) {
            throw new Failure("read this process's capabilities", e, "mount /proc");
        }
    }

    /**
     * Checks that the UDP port is free on every interface. It is then held on the loopback interface, so that a second
     * daemon is refused even while this one has no interface to route on.
     */
    static Optional<UdpSocket> holdControlPort(List<NetDevice> devices, Config config) throws Failure {
        try {
            try (DatagramChannel trial = DatagramChannel.open(StandardProtocolFamily.INET)) {
                trial.bind(new InetSocketAddress(config.port()));
            }
            for (NetDevice device : devices) {
                if (device.isLoopback() && !config.namedInterfaces().contains(device.name())) {
                    return Optional.of(UdpSocket.open(device, config.port()));
                }
            }
            return Optional.empty();
        } catch (IOException e) {
            throw new Failure(
                    "use UDP port " + config.port(),
                    e,
                    "stop the daemon or program that has it ('ss -ulpn' names it); one daemon serves many interfaces");
        }
    }

    /** Tries out what a mode that finds routes on demand needs beyond the others. */
    static void requireDataPath(Config config) throws Failure {
        if (!config.mode().isOnDemand()) {
            return;
        }
        String mode = "mode " + config.mode().label();
        try {
            TunDevice.create(config.tunName()).close();
        } catch (KernelException e) {
            throw new Failure(
                    mode + " needs a TUN device: " + e.getMessage(),
                    e.errno() == Errno.EBUSY
                            ? "remove the interface that has the name: ip link delete " + config.tunName()
                            : TUN_REMEDY);
        }
        if (config.mode().usesDataPort()) {
            requireDataPort(mode, DataPath.dataPort(config.port()));
        }
        if (config.mode().encapsulates()) {
            return;
        }
        try {
            FrameSocket.open().close();
        } catch (KernelException e) {
            throw new Failure(
                    mode + " needs packet sockets: " + e.getMessage(), "run as root (sudo), or grant CAP_NET_RAW");
        }
    }

    private static void requireDataPort(String mode, int port) throws Failure {
        if (port > Values.MAX_PORT) {
            throw new Failure(mode + " sends data on the next UDP port, and there is none", "choose a lower --port");
        }
        try (DatagramChannel trial = DatagramChannel.open(StandardProtocolFamily.INET)) {
            trial.bind(new InetSocketAddress(port));
        } catch (IOException e) {
            throw new Failure(
                    "use UDP port " + port + " for the data of " + mode,
                    e,
                    "stop the program that has it ('ss -ulpn' names it), or give every node another --port");
        }
    }

    /**
     * Two daemons with the same table and protocol number would remove each other's routes, even on different UDP
     * ports.
     */
    public static NamespaceLock claimRoutes(Config.KernelSettings marks) throws Failure {
        try {
            return NamespaceLock.take("starmesh/" + marks.table() + "/" + marks.protocol());
        } catch (IOException e) {
            throw new Failure(
                    "own the routes of protocol " + marks.protocol() + " in table " + marks.table(),
                    e,
                    "stop the daemon that does ('ss -xap' names it), or choose another table or protocol");
        }
    }

    static Optional<ServerSocketChannel> bindMetrics(Optional<InetSocketAddress> wanted, Log log) throws Failure {
        if (wanted.isEmpty()) {
            return Optional.empty();
        }
        InetSocketAddress address = wanted.get();
        try {
            return Optional.of(listen(address));
        } catch (IOException e) {
            Failure failure = new Failure(
                    "serve metrics on " + address.getHostString() + ":" + address.getPort(),
                    e,
                    "choose another address with --metrics HOST:PORT, or use --metrics off");
            // A loopback interface that is down is no reason not to route.
            if (address.equals(Config.DEFAULT_METRICS) && !tryToListen(address.getAddress())) {
                log.warn(String.valueOf(failure.getMessage()));
                return Optional.empty();
            }
            throw failure;
        }
    }

    private static boolean tryToListen(InetAddress host) {
        try {
            listen(new InetSocketAddress(host, 0)).close();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private static ServerSocketChannel listen(InetSocketAddress address) throws IOException {
        ServerSocketChannel listener = address.getAddress() instanceof Inet4Address
                ? ServerSocketChannel.open(StandardProtocolFamily.INET)
                : ServerSocketChannel.open();
        try {
            return listener.bind(address, ControlSocket.BACKLOG);
        } catch (IOException | UnsupportedAddressTypeException e) {
            listener.close();
            throw e instanceof IOException refusal ? refusal : new IOException("IPv6 is switched off", e);
        }
    }
}
