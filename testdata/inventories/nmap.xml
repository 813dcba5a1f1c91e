<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE nmaprun>
<?xml-stylesheet href="file:///usr/bin/../share/nmap/nmap.xsl" type="text/xsl"?>
<!-- Nmap 7.93 scan initiated Sun Dec 20 02:05:51 2026 as: /usr/bin/nmap -n -Pn -sT -sV -&#45;host-timeout 40 -p 22,8080,8443,10025 -oX nmap.xml localhost 127.0.0.2 -->
<nmaprun scanner="nmap" args="/usr/bin/nmap -n -Pn -sT -sV -&#45;host-timeout 40 -p 22,8080,8443,10025 -oX nmap.xml localhost 127.0.0.2" start="1797732351" startstr="Sun Dec 20 02:05:51 2026" version="7.93" xmloutputversion="1.05">
<scaninfo type="connect" protocol="tcp" numservices="4" services="22,8080,8443,10025"/>
<verbose level="0"/>
<debugging level="0"/>
<host starttime="1797732352" endtime="1797732364"><status state="up" reason="user-set" reason_ttl="0"/>
<address addr="127.0.0.1" addrtype="ipv4"/>
<hostnames>
<hostname name="localhost" type="user"/>
</hostnames>
<ports><port protocol="tcp" portid="22"><state state="open" reason="syn-ack" reason_ttl="0"/><service name="ssh" product="OpenSSH" version="9.2p1 Debian 2" extrainfo="protocol 2.0" ostype="Linux" method="probed" conf="10"><cpe>cpe:/a:openbsd:openssh:9.2p1</cpe><cpe>cpe:/o:linux:linux_kernel</cpe></service></port>
<port protocol="tcp" portid="8080"><state state="open" reason="syn-ack" reason_ttl="0"/><service name="http" product="nginx" version="1.22.1" method="probed" conf="10"><cpe>cpe:/a:igor_sysoev:nginx:1.22.1</cpe></service></port>
<port protocol="tcp" portid="8443"><state state="open" reason="syn-ack" reason_ttl="0"/><service name="http" product="nginx" version="1.22.1" tunnel="ssl" method="probed" conf="10"><cpe>cpe:/a:igor_sysoev:nginx:1.22.1</cpe></service></port>
<port protocol="tcp" portid="10025"><state state="open" reason="syn-ack" reason_ttl="0"/><service name="smtp" product="Postfix smtpd" hostname=" mail.corp.test" method="probed" conf="10"><cpe>cpe:/a:postfix:postfix</cpe></service></port>
</ports>
<times srtt="2360" rttvar="3318" to="100000"/>
</host>
<host starttime="1797732352" endtime="1797732364"><status state="up" reason="user-set" reason_ttl="0"/>
<address addr="127.0.0.2" addrtype="ipv4"/>
<hostnames>
</hostnames>
<ports><port protocol="tcp" portid="22"><state state="closed" reason="conn-refused" reason_ttl="0"/><service name="ssh" method="table" conf="3"/></port>
<port protocol="tcp" portid="8080"><state state="closed" reason="conn-refused" reason_ttl="0"/><service name="http-proxy" method="table" conf="3"/></port>
<port protocol="tcp" portid="8443"><state state="open" reason="syn-ack" reason_ttl="0"/><service name="http" product="nginx" version="1.22.1" tunnel="ssl" method="probed" conf="10"><cpe>cpe:/a:igor_sysoev:nginx:1.22.1</cpe></service></port>
<port protocol="tcp" portid="10025"><state state="closed" reason="conn-refused" reason_ttl="0"/><service name="unknown" method="table" conf="3"/></port>
</ports>
<times srtt="2557" rttvar="3109" to="100000"/>
</host>
<runstats><finished time="1797732364" timestr="Sun Dec 20 02:06:04 2026" summary="Nmap done at Sun Dec 20 02:06:04 2026; 2 IP addresses (2 hosts up) scanned in 13.05 seconds" elapsed="13.05" exit="success"/><hosts up="2" down="0" total="2"/>
</runstats>
</nmaprun>
