/**
 * Makes the system calls, and owns the file descriptors.
 *
 * <p>Only this package sees {@code Libc}. The others work through a {@link org.starmesh.kernel.sys.Descriptor}, and
 * describe C structures as byte buffers, with {@link org.starmesh.kernel.sys.Structs}. The same code runs with glibc
 * and musl, on 32 and 64 bits, so the offset of a field may depend on the size of a <em>word</em>, which is that of a
 * pointer.
 *
 * <p>Invariants:
 *
 * <ul>
 *   <li>Sockets and devices are non-blocking, and are closed on exec. The caller waits for them, with a {@link
 *       org.starmesh.kernel.sys.Poller} or in its own event loop.
 *   <li>A descriptor whose set-up fails is closed before the exception leaves. A closed descriptor has the number -1,
 *       so a late call fails instead of reaching a file that has reused the number.
 *   <li>errno is read straight after the call that failed, before any other native call can overwrite it.
 *   <li>A failure is a {@link org.starmesh.kernel.sys.KernelException}, which says what was tried and keeps the error
 *       number. Calls that are made for each packet return the number instead, since "nothing to read" is not a fault.
 *   <li>Packets pass through one {@link org.starmesh.kernel.sys.MessageBuffer} for each thread. What was received must
 *       be copied out before that thread sends or receives again, on any socket.
 * </ul>
 */
@NullMarked
package org.starmesh.kernel.sys;

import org.jspecify.annotations.NullMarked;
