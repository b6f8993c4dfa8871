/**
 * From flags and files to one checked configuration.
 *
 * <h2>Terms</h2>
 *
 * <ul>
 *   <li>A <b>setting</b> ({@link Setting}) is one thing that an operator can choose. All are declared in {@link
 *       DaemonSettings}, and nowhere else.
 *   <li>A <b>section</b> ({@link ConfigSection}) is a table of the TOML file. Each occurrence of a <b>repeated</b>
 *       section, such as {@code [[interface]]}, becomes a <b>rule</b>, such as an {@link InterfaceRule}.
 *   <li>A <b>syntax</b> ({@link ValueSyntax}) reads one kind of value, from the file and from a flag.
 * </ul>
 *
 * <h2>How a configuration is made</h2>
 *
 * <p>{@link ConfigSource} starts from the defaults, applies the file ({@link ConfigFile}) and then the command line
 * ({@link Overrides}), and reads the {@link KeyFile}. The result is an immutable {@link Config}. Starting, reloading
 * and {@code check-config} all go this way, so they agree on what is valid. On OpenWrt a <b>generated</b> file, which
 * the package translates from UCI, comes between the file and the command line.
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>All mistakes in the files are reported together, each with its line and column. With any mistake there is no
 *       {@code Config}.
 *   <li>A flag replaces the file's value, and a repeated flag replaces the file's whole list.
 *   <li>No message shows a key, and no host name is looked up.
 *   <li>The TOML library is loaded only if there is a file to read.
 * </ul>
 */
@NullMarked
package org.starmesh.daemon.config;

import org.jspecify.annotations.NullMarked;
