package org.starmesh.lab.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.starmesh.lab.machine.ChildProcess;
import org.starmesh.lab.machine.Lab;
import org.starmesh.lab.machine.LabFiles;
import org.starmesh.lab.machine.Namespace;
import org.starmesh.lab.machine.Prerequisites.Tool;
import org.starmesh.lab.machine.Wait;
import org.starmesh.lab.node.MeshNode;

/** An interface of wireguard-go, which needs no kernel module. Like the kernel's, it has no link-local address. */
public record WireGuard(MeshNode node, String name, String publicKey, ChildProcess process) implements AutoCloseable {
    public static final int PORT = 51820;

    public static WireGuard on(MeshNode node) {
        Needs.lab(Tool.WIREGUARD_GO, Tool.WG);
        // The control sockets of all namespaces share one folder, so the name must be unique on the machine.
        String name = "wg" + ProcessHandle.current().pid() + "n" + node.number();
        Namespace namespace = node.namespace();
        ChildProcess process = namespace.start(List.of("wireguard-go", "-f", name));
        assertThat(Wait.until(TestMesh.LIMIT, () -> Files.exists(Path.of("/var/run/wireguard", name + ".sock"))))
                .as("wireguard-go starts")
                .isTrue();
        String privateKey = namespace.run("wg", "genkey");
        LabFiles.write(node.file("wg"), privateKey);
        namespace.run(
                "wg",
                "set",
                name,
                "listen-port",
                Integer.toString(PORT),
                "private-key",
                node.file("wg").toString());
        namespace.ip("link set " + name + " addrgenmode none", "link set " + name + " up");
        return new WireGuard(
                node, name, namespace.run("wg", "show", name, "public-key").strip(), process);
    }

    /** Takes further arguments of {@code wg set}, such as the endpoint. */
    public void addPeer(WireGuard peer, String allowedIps, String... more) {
        List<String> command =
                new ArrayList<>(List.of("wg", "set", name, "peer", peer.publicKey, "allowed-ips", allowedIps));
        command.addAll(List.of(more));
        node.namespace().start(command).result();
    }

    /** Ends the process gently, so that it removes its control socket. */
    @Override
    public void close() {
        node.namespace().lab().signal(process, Lab.Signal.TERM);
        process.awaitExit();
    }
}
