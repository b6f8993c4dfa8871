package org.starmesh.packaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Base64;

/**
 * The OpenWrt package of the checkout's plain tree, unpacked into an overlay of the machine's root. Scripts run under
 * BusyBox's sh, and find only applets that OpenWrt has, and the stand-ins of src/test/resources/openwrt.
 */
final class OpenWrtRoot implements AutoCloseable {
    static final String PACKAGES = Host.CHECKOUT + "/packaging/target/openwrt-test";
    static final String IPK = PACKAGES + "/starmesh_1.2_armv7.ipk";

    private static boolean isPacked;

    private final Sandbox sandbox;

    OpenWrtRoot() throws Exception {
        Host.requireTools("busybox");
        pack();
        sandbox = new Sandbox();
        sandbox.sh("""
                mkdir /run/{root,upper,work}
                mount -t overlay -o lowerdir=/,upperdir=/run/upper,workdir=/run/work none /run/root
                cd /run/root
                mount --rbind /dev dev; mount -t proc none proc; mount -t tmpfs none run; mount -t tmpfs none tmp
                rm -rf etc/starmesh usr/{lib,share}/starmesh
                mkdir tmp/{bin,control,networks,procd,tree}
                mount --bind "$CHECKOUT/daemon/target/tree" tmp/tree
                tar -xzOf IPK ./data.tar.gz | tar -xz --keep-directory-symlink
                tar -xzOf IPK ./control.tar.gz | tar -xz -C tmp/control
                cd "$CHECKOUT/packaging/src/test/resources/openwrt"
                tar -c etc lib | tar -x --keep-directory-symlink -C /run/root
                cp bin/* "$(command -v busybox)" /run/root/tmp/bin
                cd /run/root
                for applet in cat cmp cp grep head ln ls md5sum mkdir mkfifo mv readlink rm sed seq sh sleep touch tr; do
                    ln -s busybox tmp/bin/$applet
                done
                ln -s /usr/bin/starmesh tmp/bin
                ln -s /etc/init.d/starmesh tmp/bin/init
                ln -sf /tmp/bin/busybox bin/sh
                echo mesh0 >tmp/networks/mesh
                printf '#!/bin/sh\\necho armv7l\\n' >tmp/bin/uname; chmod +x tmp/bin/uname
                echo 'Features : vfpv3' >tmp/cpuinfo; mount --bind tmp/cpuinfo proc/cpuinfo
                """.replace("IPK", "'" + IPK + "'"));
    }

    /** The jars and native libraries are links, which spares compressing them. */
    static synchronized void pack() throws IOException, InterruptedException {
        if (!isPacked) {
            Host.sh("""
                    rm -rf FOLDER; mkdir -p FOLDER/tree/{lib/starmesh,share/doc/starmesh}; cd FOLDER/tree
                    cp -r "$CHECKOUT/daemon/target/tree/bin" .
                    cp "$CHECKOUT/daemon/target/tree/lib/starmesh/jvm.sh" lib/starmesh
                    ln -s /tmp/tree/lib/starmesh/native lib/starmesh; ln -s /tmp/tree/share/starmesh share
                    "$CHECKOUT/packaging/src/openwrt/pack" 1.2 armv7 armv7 . FOLDER
                    """.replace("FOLDER", "'" + PACKAGES + "'"));
            isPacked = true;
        }
    }

    /** Runs a script that must succeed. In it, {@code init} is the init script. */
    String sh(String script) throws IOException, InterruptedException {
        return sandbox.sh("chroot /run/root /usr/bin/env PATH=/tmp/bin /bin/sh -ec \"$(" + printing(script) + ")\"");
    }

    /** The output of a command, and then its exit status. */
    String attempt(String command) throws IOException, InterruptedException {
        return sh("status=0; " + command + " || status=$?; echo \"status $status\"");
    }

    void write(String file, String text) throws IOException, InterruptedException {
        sandbox.sh(printing(text) + " >/run/root" + file);
    }

    void configure(String uci) throws IOException, InterruptedException {
        write("/etc/config/starmesh", uci);
    }

    private static String printing(String text) {
        return "echo " + Base64.getEncoder().encodeToString(text.getBytes(UTF_8)) + " | base64 -d";
    }

    @Override
    public void close() throws IOException {
        sandbox.close();
    }
}
