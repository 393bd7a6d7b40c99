#!/bin/sh
# Runs the manual's GNU parallel line, and its job array on a one-node Slurm of our own that listens
# on loopback. Needs root, and with-postgres.sh around it.
set -eu

script=$PWD/docs/cluster/replay.sbatch
work=$(mktemp -d /tmp/dayclear-slurm-XXXXXX)
chmod 755 "$work"
cd "$work"
trap 'kill $(cat ./*.pid) 2>/dev/null || true; sleep 1; rm -rf "$work"' EXIT
export PATH="$DAYCLEAR_BUILD:$PATH" DAYCLEAR_DB="$DAYCLEAR_TEST_PG" SLURM_CONF="$work/slurm.conf"

make-example example
dayclear import example
dayclear replay --run alone

same_as_alone() {
    dayclear verify --run "$1"
    dayclear export prices --run alone | cut -d, -f2- >alone.csv
    dayclear export prices --run "$1" | cut -d, -f2- | cmp - alone.csv
}

parallel dayclear replay --run parallel --jobs 1 --shard {}/8 ::: $(seq 8)
same_as_alone parallel

mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
    --log-file "$work/munge.log" --seed-file "$work/munge.seed"
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=26817
SlurmdPort=26818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES
END
mkdir state spool
# With NoInAddrAny the daemons listen on their host name's address, so give them a name for loopback.
unshare --uts sh -c 'hostname localhost && slurmctld && slurmd -N localhost'
timeout 180 sbatch --wait --array=1-4 "$script" --run slurm || { tail ./*.log >&2; exit 1; }
cat dayclear-*.log
same_as_alone slurm
echo "2 passed, 0 failed"
